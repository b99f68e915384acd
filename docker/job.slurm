#!/bin/bash
# sbatch docker/job.slurm wall.toml
# Five minutes before the limit the ranks get SIGTERM and write a checkpoint. Submit the same line
# again to go on: --resume starts afresh where there is no checkpoint yet.
#SBATCH --job-name=hygrothermal
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Load the site's modules or activate the environment here. Every node must see the cache of forms.
export XDG_CACHE_HOME="${SCRATCH:-$HOME}/.cache"

srun hygrothermal run "$1" --resume
