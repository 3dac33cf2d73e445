#!/bin/sh
# An evaluator: the wirelength, made up to twice as costly by macros that cover the middle of the
# outline, where standard cells want room. A real one would run place and route. Needs jq.
#
# Usage: clear-centre.sh PLACEMENT
exec jq --compact-output '
    def overlap(low; size; outer_low; outer_size):
        ([low + size, outer_low + outer_size * 0.75] | min) - ([low, outer_low + outer_size * 0.25] | max)
        | [., 0] | max;
    .outline as $o
    | ([.macros[] | overlap(.x; .width; $o.x; $o.width) * overlap(.y; .height; $o.y; $o.height)] | add
        / ($o.width * $o.height / 4)) as $covered
    | {cost: (.hpwl * (1 + $covered)), hpwl, covered: $covered}
' "$1"
