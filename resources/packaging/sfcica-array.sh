#!/usr/bin/env bash
# Runs sfCICA as a Slurm job array, then gathers the shards.
#
#   bash sfcica-array.sh STUDY RESULTS SHARDS [--set KEY=VALUE]...
#
# SBATCH_OPTIONS holds what each job asks for; `braid-cli check STUDY` estimates
# the memory. BRAID_CLI names the program if it is not on the PATH. RESULTS must
# be on a file system that every node sees and that has file locks.
set -euo pipefail

if [ $# -lt 3 ] || ! [[ $3 =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: $0 STUDY RESULTS SHARDS [--set KEY=VALUE]..." >&2
	exit 2
fi
study=$1 results=$2 shards=$3
shift 3
read -ra options <<<"${SBATCH_OPTIONS:---cpus-per-task=2 --mem=4G --time=12:00:00}"
run=$(printf '%q ' "${BRAID_CLI:-braid-cli}" run sfcica "$study" --out "$results" "$@")

submit() {
	printf '#!/usr/bin/env bash\nexec %s\n' "$1" | sbatch --parsable "${options[@]}" "${@:2}" | cut -d';' -f1
}

array=$(submit "$run --shard \$SLURM_ARRAY_TASK_ID/$shards" --job-name=braid-shard --array="1-$shards" --output=braid-%A-%a.log)
# afterany: the last run also computes whatever a failed shard left undone.
gather=$(submit "$run" --job-name=braid-gather --dependency="afterany:$array" --output=braid-%j-gather.log)
echo "Submitted job array $array, and job $gather to gather it into $results."
