#!/bin/sh
# An evaluator whose cost is the wirelength after OpenROAD's placement and global routing:
#
#     macroplace place top.def tech.lef cells.lef rams.lef \
#         --evaluator 'docs/examples/openroad.sh {def} {tcl} {dir} tech.lef cells.lef rams.lef'
#
# The technology's LEF comes first. This script has not been run against OpenROAD.
set -eu
export MACROPLACE_DEF="$1" MACROPLACE_TCL="$2"
work=$3
shift 3
MACROPLACE_LEFS=$(printf '%s\n' "$@")
export MACROPLACE_LEFS

# Paths come through the environment, so that none is read as Tcl.
cat >"$work/flow.tcl" <<'FLOW'
foreach lef [split $env(MACROPLACE_LEFS) \n] { read_lef $lef }
read_def $env(MACROPLACE_DEF)
# The DEF has the macros in place already. This locks them, so that only the cells move.
source $env(MACROPLACE_TCL)
cut_rows
global_placement -density 0.7
detailed_placement
global_route -allow_congestion -verbose
FLOW

openroad -no_init -no_splash -exit "$work/flow.tcl" >"$work/openroad.log" 2>&1 || {
    tail -n 5 "$work/openroad.log" >&2
    exit 1
}
sed -n 's/.*Total wirelength: \([0-9.]*\) um.*/\1/p' "$work/openroad.log" | tail -n 1
