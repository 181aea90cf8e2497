#!/usr/bin/env bash
# Long runs of the cluster engine, on loopback. Fails if a job is wrong or memory grows with the number of rows.
#   scripts/soak.sh                      both of these
#   scripts/soak.sh faults [N [SEED]]    N jobs (100), with workers killed, frozen, shut down or made to fail in each;
#                                        needs redis-server on PATH
#   scripts/soak.sh memory               peak memory while streaming 1 million rows and 10 million
#   scripts/soak.sh spark [N [SEED]]     apart from those: N jobs (30) on Spark, with a worker, its daemon or its executor killed in each;
#                                        needs SPARK_HOME and Linux
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C

part=${1:-all}
case $part in
  all | faults | kill | memory) ;;
  spark) exec dotnet run --project tests/SafeTasks.SparkLab --configuration Release -- "${2:-30}" "${3:-$RANDOM}" ;;
  *) echo "Usage: scripts/soak.sh [faults [JOBS [SEED]] | memory | spark [JOBS [SEED]]]" >&2; exit 2 ;;
esac
if [[ $part != memory ]] && ! command -v redis-server > /dev/null; then
  echo "redis-server is not on PATH." >&2
  exit 2
fi

dotnet build tests/SafeTasks.ClusterLab --configuration Release --verbosity quiet
lab() { dotnet tests/SafeTasks.ClusterLab/bin/Release/net10.0/SafeTasks.ClusterLab.dll "$@"; }

if [[ $part != memory ]]; then
  lab soak "${2:-100}" "${3:-$RANDOM}"
fi

if [[ $part == all || $part == memory ]]; then
  small=$(lab stream 1000000)
  large=$(lab stream 10000000)
  printf '%s\n%s\n' "$small" "$large" | awk '
    { print; driver[NR] = $7; worker[NR] = $10 }
    END {
      printf "driver %.2fx, worker %.2fx (limit 1.50x)\n", driver[2] / driver[1], worker[2] / worker[1]
      exit driver[2] > 1.5 * driver[1] || worker[2] > 1.5 * worker[1]
    }'
fi
