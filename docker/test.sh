#!/usr/bin/env bash
# Builds the image and runs the room in it on 2 ranks, as its own user, with results on a mounted folder.
# With no Docker engine it needs root, buildah and debootstrap, and makes its own Debian base.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
install -d -m 777 "$scratch/work"
job='set -e; test "$(id -u)" != 0; before=$(ls /opt/cache/fenics/hygrothermal | wc -l)
hygrothermal example room; mpirun -n 2 hygrothermal run room.toml
test "$(ls /opt/cache/fenics/hygrothermal | wc -l)" = "$before"; chmod -R a+rwX ./*'

if docker info >/dev/null 2>&1; then
    trap 'rm -rf "$scratch"' EXIT
    docker build -f docker/Dockerfile -t hygrothermal .
    docker run --rm -v "$scratch/work:/work" hygrothermal sh -c "$job"
else
    chmod 755 "$scratch"
    buildah=(buildah --root "$scratch/storage" --runroot "$scratch/run" --storage-driver vfs)
    trap 'rm -rf --one-file-system "$scratch"' EXIT
    debootstrap --variant=minbase --include=ca-certificates trixie "$scratch/base" >/dev/null
    # Trust what this machine trusts, for a network that inspects TLS.
    mkdir -p "$scratch/base/usr/local/share/ca-certificates"
    cp /etc/ssl/certs/ca-certificates.crt "$scratch/base/usr/local/share/ca-certificates/host.crt"
    cp /etc/ssl/certs/ca-certificates.crt "$scratch/base/etc/ssl/certs/"
    base=$("${buildah[@]}" from scratch)
    "${buildah[@]}" add --quiet "$base" "$scratch/base" /
    "${buildah[@]}" config --env PIP_CERT=/etc/ssl/certs/ca-certificates.crt "$base"
    "${buildah[@]}" commit --quiet --rm "$base" localhost/base
    "${buildah[@]}" bud --isolation chroot --pull-never --build-arg BASE=localhost/base \
        -f docker/Dockerfile -t localhost/hygrothermal .
    container=$("${buildah[@]}" from --pull-never localhost/hygrothermal)
    "${buildah[@]}" run --isolation chroot -v "$scratch/work:/work" "$container" sh -c "$job"
fi

python3 - "$scratch/work/results/room/summary.json" <<'CHECK'
import json, sys
summary = json.load(open(sys.argv[1]))
flow = summary["environments"]["outside"]["heat_flow"]
assert summary["ranks"] == 2 and abs(flow / -1085.7 - 1) < 0.005 and not summary["warnings"], summary["warnings"]
print(f"The image ran the room on 2 ranks: {-flow:.1f} W, with no form left to compile.")
CHECK
