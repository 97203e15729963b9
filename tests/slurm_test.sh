#!/usr/bin/env bash
# Starts a one-node Slurm cluster on loopback, and checks that a sweep on it gives the rows of a local one.
# It needs root and a built build/kinofleet, and leaves the system's own Slurm settings alone.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../tools/setup.sh"
install_packages slurmctld slurmd slurm-client munge

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
  local status=$?
  [ $status -eq 0 ] || tail -n 20 "$work"/*.log "$work"/user/*.log >&2
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap stop EXIT
cd "$work"

node=$(hostname -s)
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=5
MaxJobCount=40
MinJobAge=2
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=other Nodes=ALL Default=YES State=DOWN
PartitionName=sweeps Nodes=ALL State=UP Hidden=YES
EOF
mkdir state spool
mungekey --create --keyfile=munge.key
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munge.log 2>&1 &
daemons+=($!)
timeout 10 sh -c 'until [ -S munge.socket ]; do sleep 0.1; done'
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
timeout 60 sh -c 'until sinfo --noheader --states=idle 2>/dev/null | grep -q idle; do sleep 0.2; done'

# Only to a user who is not root is a partition hidden, and that user may be unable to read the checkout.
mkdir user
cp "$root/build/kinofleet" "$root/scenarios/layouts/sparse.layout" user
chown nobody user
cd user
as_user=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
cat >experiment.json <<EOF
{"base": {"map": "sparse.layout", "duration": 100}, "seeds": 4,
 "vary": {"planner": [{"name": "mass"}, {"name": "pp-adg"}]}}
EOF
# The folder's name would trip up a careless shell script or file name pattern.
cluster="it's 100%j \\ \$(slurm)"
sweep=("${as_user[@]}" ./kinofleet compare experiment.json)
on_slurm=("${sweep[@]}" --out "$cluster" --slurm --partition sweeps --time 5 --mem 200M)
"${sweep[@]}" --out local

# Killed once its jobs are queued, the command must pick them up again and not submit them twice.
scontrol update PartitionName=sweeps State=DOWN
"${on_slurm[@]}" 2>first.log &
timeout 30 sh -c 'until grep -q Submitted first.log; do sleep 0.1; done'
kill $!
wait $! || true
[ "$(squeue --noheader --array --format='%P %l %m' | uniq -c | xargs)" = "8 sweeps 5:00 200M" ]
[ "$(squeue --noheader --format=%F | sort -u | wc -l)" = 2 ]
scontrol update PartitionName=sweeps State=UP
SQUEUE_STATES=running SQUEUE_PARTITION=other timeout 120 "${on_slurm[@]}" 2>&1 | tee second.log
grep -q '^0 of 8 runs to do' second.log
[ "$(find "$cluster/slurm" -name '[0-9]*_[0-4].log' | wc -l)" = 8 ]

# With no job number from sbatch, finished jobs that squeue is told to list, and a throttle.
scontrol update PartitionName=sweeps State=DOWN
SQUEUE_STATES=all timeout 120 "${sweep[@]}" --out quiet%j --slurm --partition sweeps --mem 200M --sbatch=--quiet \
  --sbatch=--array=%3 2>quiet.log &
timeout 30 sh -c 'until grep -q Submitted quiet.log; do sleep 0.1; done'
[ "$(squeue --noheader --format=%K)" = "0-4%3" ]
scontrol update PartitionName=sweeps State=UP
wait $!
[ "$(find quiet%j/slurm -name '*.log' | wc -l)" = 8 ]

# More runs than the cluster may hold jobs. This takes minutes, as Slurm forgets finished jobs only once a minute.
if [ "${1:-}" = --long ]; then
  "${sweep[@]}" --out many --seeds 25 --slurm --partition sweeps --mem 200M
  [ "$(find many/slurm -name '*.log' | wc -l)" = 50 ]
fi

without_timings() {
  awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /_seconds$/) timing[i] }
           { for (i in timing) $i = ""; print }' <"$1/runs.csv"
}
for folder in "$cluster" quiet%j; do diff <(without_timings local) <(without_timings "$folder"); done
echo "The Slurm sweep gave the same rows as the local one."
