phy_lib = static_library('phy',
  files(
    'numerology.c',
  ),
  dependencies: [util, fftw, liquid, threads])
phy = declare_dependency(link_with: phy_lib, dependencies: [util, fftw, liquid, threads])
