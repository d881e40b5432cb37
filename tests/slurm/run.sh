#!/usr/bin/env bash
# Starts a one-node Slurm of its own on loopback, submits a batch to it, kills a task midway, and checks
# that the frames equal those of a plain run.
#   tools/setup.sh slurm && tests/slurm/run.sh build/lamplight
set -euo pipefail
here=$(dirname "$(realpath "$0")")
program=$(realpath "${1:?usage: $0 PROGRAM}")
PATH=$PATH:/usr/sbin

# Slurm's daemons listen on the address of the host's name, which must not be a public one.
host=$(hostname -s)
if [[ $(getent ahostsv4 "$(hostname)") != 127.* ]]; then
    if [[ $host != localhost ]] && unshare --uts true 2>/dev/null; then
        exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$@"
    fi
    echo "SKIPPED: this host's name is not on loopback, and only root may change that for the test" >&2
    exit 0
fi
read -r address _ < <(getent ahostsv4 "$(hostname)")

root=$(mktemp -d)
chmod 755 "$root"
export SLURM_CONF=$root/slurm.conf
daemons=()
finish() {
    local status=$?
    ((status == 0)) || tail -n 20 "$root"/*.log "$root"/*/slurm-*.out >&2 || true
    if ((${#daemons[@]} > 0)); then
        timeout 10 scancel --me 2>/dev/null || true
        kill "${daemons[@]}" 2>/dev/null || true
        wait
    fi
    rm -rf "$root"
}
trap finish EXIT

fail() {
    echo "FAILED: $1" >&2
    exit 1
}
# wait_until DESCRIPTION COMMAND...
wait_until() {
    local deadline=$((SECONDS + 300))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "gave up waiting until $1"
        sleep 0.1
    done
}
node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

read -r control_port node_port < <(python3 -c '
import socket
servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(server.getsockname()[1] for server in servers))')

cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$host($address)
SlurmctldPort=$control_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
# A requeued job waits for its credential to expire.
AuthInfo=socket=$root/munge.socket,cred_expire=5
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
MailProg=/bin/true
MaxArraySize=10
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$host NodeAddr=$address CPUs=2
PartitionName=render Nodes=node Default=YES State=UP
EOF
mkdir "$root/state" "$root/spool"
(umask 077 && head -c 128 /dev/urandom >"$root/munge.key")
munged --foreground --force --socket="$root/munge.socket" --key-file="$root/munge.key" \
    --pid-file="$root/munge.pid" --seed-file="$root/munge.seed" 2>"$root/munged.log" &
daemons+=($!)
wait_until "munge is up" test -S "$root/munge.socket"
slurmctld -D 2>"$root/slurmctld.log" &
daemons+=($!)
slurmd -D -N node 2>"$root/slurmd.log" &
daemons+=($!)
wait_until "the node is up" node_is_idle

# shellcheck disable=SC2016 # The name is meant to look like code.
folder='it'\''s a "shot"; $(touch injected)'
mkdir "$root/work" "$root/work/$folder"
cd "$root/work"
cp "$here/../../scenes/door.yaml" "$folder/"
render=("$folder/door.yaml" --frames 1-6 --size 96x54 --spp 64 --bounces 1 --culling on)
"$program" render "${render[@]}" --quiet -o 'whole/#.jpg'

# Nobody reads this pipe, so the last task cannot finish its first frame before it is killed.
mkdir "$folder/out"
mkfifo "$folder/out/3.jpg"
submit=("$here/../../tools/slurm-render.sh" --program "$program" --tasks 3 --cpus-per-task=1 --)
array=$("${submit[@]}" "${render[@]}" --cache "$folder/cache" --checkpoint-interval 0 -o "$folder/out/#.jpg")

wait_until "the last task has a checkpoint" test -e "$folder/out/3.jpg.checkpoint"
for pid in $(pgrep --exact lamplight); do
    if [[ /proc/$pid/cwd -ef . ]] && grep -qzxF 3/3 "/proc/$pid/cmdline"; then
        kill -STOP "$pid"
        rm "$folder/out/3.jpg"
        kill -KILL "$pid"
    fi
done
wait_until "the batch is done" queue_is_empty

diff -r whole "$folder/out" || fail "the frames differ from a plain run's"
grep -q "requeue" "slurm-${array}_3.out" || fail "the killed task was not requeued"
grep -q "resuming" "slurm-${array}_3.out" || fail "the killed task did not resume from its checkpoint"
! grep "requeue" "slurm-${array}"_[12].out || fail "a sound task was requeued"
! grep "building it" "slurm-${array}"_*.out || fail "a task did not find the cache filled"
[[ -z $(find . -name injected) ]] || fail "a path was run as code"

array=$("${submit[@]}" "$folder/missing.yaml" -o 'bad/#.jpg')
wait_until "the bad batch is gone" queue_is_empty
[[ ! -e slurm-${array}_1.out ]] || fail "tasks ran although the first job found bad input"
for wrong in --array=1-8%2 -a1-2 --tasks=10; do
    status=0
    "${submit[@]:0:3}" "$wrong" -- "${render[@]}" -o 'bad/#.jpg' 2>refusal.txt || status=$?
    { ((status == 2)) && grep -q -- --tasks refusal.txt && queue_is_empty; } || fail "$wrong was not refused"
done

# From within another array's task, whose index is none of ours. The frame would take minutes.
array=$(SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_JOB_ID=1 "${submit[@]:0:3}" --tasks 1 -- "$folder/door.yaml" --frames 1 \
    --size 96x54 --spp 1000000 --culling off --checkpoint-interval 1000 --preview preview.exr -o 'long/#.exr')
wait_until "the long frame has begun" test -e preview.exr
# The first preview comes before the pre-passes, and the next while it samples.
rm preview.exr
wait_until "it is sampling" test -e preview.exr
scancel --batch --signal=TERM "$array"
wait_until "the stopped task is gone" queue_is_empty
[[ -e long/1.exr.checkpoint ]] || fail "a task that was told to stop left no checkpoint"
! grep "requeue" "slurm-${array}_1.out" || fail "a task that was told to stop was taken for a crash"
echo "Slurm: the frames are identical, and the killed task was requeued."
