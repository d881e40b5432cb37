#!/usr/bin/env bash
# Submits a batch of frames to Slurm. The submitted jobs run this same file.
set -euo pipefail

usage() {
    cat <<EOF
Usage: ${0##*/} [--tasks N] [--retries N] [--program FILE] [SBATCH_OPTION...] -- SCENE RENDER_OPTION...

Submits one job that checks the command and fills the visibility cache, then an array of tasks
that each render one shard. Prints the array's job id. Submit again to render what is missing.

  --tasks N        Shards to split the frames into (default: 8)
  --retries N      Times that Slurm requeues a job that crashed or failed (default: 2)
  --program FILE   The lamplight program as the nodes see it (default: the one on PATH)

Other options before -- go to sbatch; all after it goes to \`lamplight render\`.
The cache is ./lamplight-cache unless --cache names another; every node must see it.

Example:
  ${0##*/} --tasks 24 --cpus-per-task=16 --time=2:00:00 -- walk.yaml -o 'out/walk.####.exr'
EOF
}

refuse() {
    echo "error: $1" >&2
    exit 2
}

# On a node: run_job ROLE RETRIES TASKS PROGRAM ARGUMENT...
# The role is an argument, since sbatch passes on the variables of any array that it is called from.
run_job() {
    local role=$1 retries=$2 tasks=$3 program=$4 part=(--cache-only) status=0 child="" stopped=""
    [[ $role == cache ]] || part=(--shard "$SLURM_ARRAY_TASK_ID/$tasks")
    # The job ends with this shell, so it must outlast the program's checkpoint.
    trap 'stopped=yes; kill -TERM "$child" 2>/dev/null || true' TERM INT USR1 USR2
    "$program" render --threads "${SLURM_CPUS_ON_NODE:-0}" --cache lamplight-cache "${part[@]}" "${@:5}" &
    child=$!
    [[ -z $stopped ]] || kill -TERM "$child"
    # A signal ends the wait, but not the program.
    until wait "$child" && status=0; do
        status=$?
        kill -0 "$child" 2>/dev/null || break
    done
    [[ -z $stopped ]] || exit "$status"
# Bad input (status 2) would only fail again. scancel ends this shell too, so it is never undone here.
    if ((status != 0 && status != 2 && ${SLURM_RESTART_COUNT:-0} < retries)); then
        local job=$SLURM_JOB_ID
        # The last task's own id is also the whole array's.
        [[ $role == cache ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
        echo "lamplight ended with status $status; asking Slurm to requeue job $job" >&2
        scontrol requeue "$job"
    fi
    exit "$status"
}

[[ ${1:-} != --run-job ]] || run_job "${@:2}"

tasks=8
retries=2
program=lamplight
sbatch_options=()
while (($# > 0)) && [[ $1 != -- ]]; do
    case $1 in
        -h | --help) usage && exit ;;
        --tasks=* | --retries=* | --program=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
        --tasks) tasks=${2:-} && shift ;;
        --retries) retries=${2:-} && shift ;;
        --program) program=${2:-} && shift ;;
        -a* | --arr*) refuse "$1: the array is made for you; give its size with --tasks" ;;
        *) sbatch_options+=("$1") ;;
    esac
    shift || true
done
(($# > 1)) || refuse "nothing to render; put the scene and its options after --, as --help shows"
shift

[[ $tasks =~ ^0*[1-9][0-9]{0,5}$ ]] || refuse "--tasks: cannot use \"$tasks\"; give a whole number from 1"
[[ $retries =~ ^[0-9]{1,3}$ ]] || refuse "--retries: cannot use \"$retries\"; give a whole number from 0 to 999"
for argument in "$@"; do
    [[ ${argument%%=*} != --shard ]] || refuse "--shard: each task chooses its own; use --tasks"
done
found=$(command -v -- "$program") || refuse "$program: no such program; name it with --program"
command -v sbatch >/dev/null || refuse "sbatch: not found; run this on a host that can submit to Slurm"

limit=$(scontrol show config 2>/dev/null | awk '$1 == "MaxArraySize" { print $3 }') || true
[[ ! $limit =~ ^[0-9]+$ ]] || ((10#$tasks < limit)) ||
    refuse "--tasks: this cluster's MaxArraySize is $limit; give at most $((limit - 1))"
unset SBATCH_ARRAY_INX

# The render options are the job script's arguments, so no shell ever reads them as code.
job=("$((10#$retries))" "$((10#$tasks))" "$(realpath -s -- "$found")" "$@")
common=(--parsable --requeue --open-mode=append)
first=$(sbatch "${common[@]}" --job-name=lamplight-cache "${sbatch_options[@]}" "$0" --run-job cache "${job[@]}")
echo "Job ${first%%;*} fills the cache." >&2
array=$(sbatch "${common[@]}" --job-name=lamplight "${sbatch_options[@]}" --array="1-$((10#$tasks))" \
    --dependency="afterok:${first%%;*}" --kill-on-invalid-dep=yes "$0" --run-job shard "${job[@]}") || {
    scancel "${first%%;*}"
    exit 1
}
echo "${array%%;*}"
