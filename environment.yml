# conda env create -f environment.yml && conda activate hygrothermal && pip install --no-deps .
# --no-deps keeps PyPI's build of DOLFINx from being installed over conda-forge's.
name: hygrothermal
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - petsc4py
  - mpich
  - mpi4py
  - c-compiler
  - defusedxml
  - ezdxf
  - python-gmsh
  - h5py
  - jinja2
  - matplotlib-base
  - meshio
  - numpy>=2
  - pandas
  - pillow
  - pint
  - pip
  - pvlib
  - pydantic>=2.9
  - pyvista
  - rich
  - scipy
  - setuptools
  - shapely
  - threadpoolctl
  - tomlkit
  - typer
