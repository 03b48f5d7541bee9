#!/usr/bin/env bash
#SBATCH --job-name=wirange-sweep
#SBATCH --array=0-7
#SBATCH --cpus-per-task=4
#SBATCH --time=1:00:00
#
# A sweep over a Slurm array. Submit it from the top of the source tree, on a shared file system:
#     sbatch examples/sweep.sbatch
# Each task finds its shard by itself and uses the cores that it was given. The last to end writes
# zones.csv. After a time limit or a lost node, submit it again: finished points are kept.
# To run only some tasks again, name them; each finds its old shard through zones.csv.array:
#     sbatch --array=3,7 examples/sweep.sbatch
set -euo pipefail

exec "${WIRANGE:-build/wirange}" sweep configs/burst.conf --set phy=ranging --trials "${TRIALS:-1000}" \
    --vary priority.zone=split,overlap \
    --vary priority.zone_share=25..75%:25 \
    --vary channel.snr=0..15dB:5 \
    -o zones.csv
