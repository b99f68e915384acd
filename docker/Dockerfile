# From the root of the repository:
#   docker build -f docker/Dockerfile -t hygrothermal .
#   docker run --rm --user "$(id -u)" -v "$PWD:/work" hygrothermal mpirun -n 2 hygrothermal run room.toml
# BASE must be a Debian or Ubuntu for x86-64 whose python3 is 3.12 or later.
ARG BASE=debian:trixie-slim
FROM ${BASE}

# The compiler stays: a kind of cell that was not compiled below is compiled when it is first met.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    ca-certificates python3 python3-venv python3-dev gcc libc6-dev \
    libglu1-mesa libgl1 libxft2 libxinerama1 libxcursor1 libgomp1 libegl1 libgl1-mesa-dri \
 && rm -rf /var/lib/apt/lists/*

ENV PATH=/opt/hygrothermal/bin:/usr/local/bin:/usr/bin:/bin \
    XDG_CACHE_HOME=/opt/cache \
    MPLCONFIGDIR=/opt/cache/matplotlib \
    HOME=/tmp \
    LANG=C.UTF-8

COPY pyproject.toml requirements.lock README.md LICENSE /source/
COPY hygrothermal /source/hygrothermal
COPY scenarios /source/scenarios
COPY meshes /source/meshes
COPY docker/compile_forms.py /source/
# The cache is open to any user, because a container is often run as the owner of the mounted folder.
RUN python3 -m venv /opt/hygrothermal \
 && pip install --quiet --no-cache-dir --constraint /source/requirements.lock /source \
 && mv /source/compile_forms.py /tmp/ && python /tmp/compile_forms.py \
 && rm -rf /source /tmp/* \
 && chmod -R a+rwX /opt/cache \
 && /usr/sbin/useradd --uid 1000 --no-create-home physicist \
 && install -d -o physicist /work

USER physicist
WORKDIR /work
CMD ["hygrothermal", "--help"]
