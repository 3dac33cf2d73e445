#!/bin/sh
# Ask and tell over HTTP: the server proposes placements, and this script measures them. It prints
# the best placement. Needs curl and jq.
#
# Usage: ask-tell.sh http://127.0.0.1:8080 DESIGN
set -eu
server=$1 design_file=$2
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

api() {
    route=$1
    shift
    curl --silent --show-error --fail-with-body "$server/api/$route" "$@" >"$work/reply" ||
        { cat "$work/reply" >&2; exit 1; }
}

api designs --form "file=@$design_file"
api runs --data "$(jq '{design: .id, evaluator: "external", options: {evaluations: 12}}' "$work/reply")"
run=runs/$(jq -r .id "$work/reply")

while api "$run/ask" --data '{"count": 4}' && jq -e '.trials != []' "$work/reply" >/dev/null; do
    jq -c '.trials[]' "$work/reply" >"$work/trials"
    # A scheduler would run these side by side, and tell each one as it ends.
    while read -r trial; do
        number=$(printf %s "$trial" | jq .number)
        printf %s "$trial" | jq .placement >"$work/placement.json"
        if result=$("$(dirname "$0")/clear-centre.sh" "$work/placement.json"); then
            result=$(printf %s "$result" | jq "{number: $number, cost, metrics: del(.cost)}")
        else
            result="{\"number\": $number, \"failure\": \"the flow crashed\"}"
        fi
        api "$run/tell" --data "$result"
    done <"$work/trials"
done

api "$run/placement"
cat "$work/reply"
