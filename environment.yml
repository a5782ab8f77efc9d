# All that `make run` and `make test` need, on MPICH and without root. See docs/start/install.md.
name: shaleflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc
  - binutils
  - make
  - pkg-config
  - mpich
  - petsc=*=real*
  - slepc=*=real*
  - hdf5=*=mpi_mpich*
  - libblas=*=*openblas
  # Input files
  - libzip
  - expat
  - yaml
  # The mesher
  - gmsh
  - jansson
  - libgdal-core
  # Plots and the Python package
  - python>=3.10
  - pip
  - numpy>=1.24
  - h5py>=3.7
  - matplotlib-base>=3.6
  - pandas>=1.5
  # Tests
  - pytest>=7
  - pytest-xdist
  - scipy>=1.10
  - vtk-base>=9.2
