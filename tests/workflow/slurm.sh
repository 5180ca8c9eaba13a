#!/usr/bin/env bash
# Runs the workflow on a private single-node Slurm, and checks that the results equal a local run's.
#
#   sudo tests/workflow/slurm.sh [PYTHON]
#
# Needs root, and Debian's slurm-wlm, munge and iproute2. The daemons live in their own mount, network,
# hostname and process namespaces: they see only loopback, write only to a scratch folder, and end with the script.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    PATH=$PATH:/usr/sbin:/sbin
    for tool in unshare ip munged mungekey slurmctld slurmd sbatch; do
        command -v "$tool" > /dev/null || { echo "error: $tool is missing; see docs/cluster.md" >&2; exit 2; }
    done
    ((EUID == 0)) || { echo "error: Slurm's daemons need root" >&2; exit 2; }
    python=$("${1:-python3}" -c 'import sys, virialflow; print(sys.executable)')
    scratch=$(mktemp -d)
    if unshare --mount --net --uts --pid --mount-proc --kill-child "$0" --inside "$python" "$scratch"; then
        rm -r "$scratch"
        exit
    fi
    echo "error: the check failed; its logs are in $scratch" >&2
    exit 1
fi

python=$2
cd "$3"
chmod 755 .
unset "${!SLURM_@}" "${!SBATCH_@}" SNAKEMAKE_PROFILE

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # without a second address, the resolver finds no IPv4 host

# The job-step plugin drops SLURM_CONF, so the config has to be in its default place.
mount -t tmpfs tmpfs /etc/slurm
mkdir -m 755 munge state spool
cat > /etc/slurm/slurm.conf << CONF
ClusterName=virialflow
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge/socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MpiDefault=none
MinJobAge=3600
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$PWD/jobs.txt
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

wait_for() {
    for _ in {1..100}; do "$@" && return; sleep 0.3; done
    echo "error: gave up waiting for: $*" >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format %T 2> /dev/null) == idle ]]; }
# shellcheck disable=SC2046
trap 'kill $(jobs -p) 2> /dev/null; wait' EXIT

mungekey --create --keyfile munge/key
munged --foreground --socket "$PWD/munge/socket" --key-file "$PWD/munge/key" \
    --pid-file "$PWD/munge/pid" --seed-file "$PWD/munge/seed" &> munged.log &
wait_for test -S munge/socket
slurmctld -D &> slurmctld.log &
slurmd -D &> slurmd.log &
wait_for node_is_idle

listening=$(ss --no-header --listening --tcp --numeric | awk '{print $4}')
if grep -v '^127\.' <<< "$listening"; then
    echo "error: a daemon listens beyond loopback" >&2
    exit 1
fi

for project in local cluster; do
    "$python" -m virialflow init $project &> /dev/null
    cat > $project/config/config.yaml << CONFIG
gases: [Ar, O2]
pairs: [{gases: [Ar, O2]}]
fit: {starts: 4}
CONFIG
done
(cd local && "$python" -m virialflow run &> ../local.log)
on_slurm() {
    (cd cluster && timeout 900 "$python" -m virialflow run --profile profiles/slurm --slurm-status-command squeue \
        --slurm-init-seconds-before-status-checks 5 --seconds-between-status-checks 5 "$@")
}
on_slurm &> cluster.log

diff --recursive --brief local/results cluster/results
submitted=$(grep -c JobState=COMPLETED jobs.txt)
if ((submitted != 7)); then  # four kinds of kernels, one for each gas, and the pair
    echo "error: Slurm completed $submitted jobs, not 7" >&2
    exit 1
fi

# A name that the executor would mangle is refused, and a job's error comes back from the node to the screen.
cp -r cluster/molecules/O2 "cluster/molecules/it's"
on_slurm --config "gases=[it's]" &> name.log || true
grep --quiet "^error: rename" name.log
mkdir cluster/molecules/NO
echo "molar_mas: 30" > cluster/molecules/NO/molecule.yaml
on_slurm --config "gases=[NO]" &> fault.log || true
grep --quiet "^error: molecules/NO/molecule.yaml, line 1" fault.log

echo "Slurm $(sinfo --version | cut -d' ' -f2) on" $listening "ran $submitted jobs." \
    "All $(find local/results -type f | wc -l) files equal the local run's."
