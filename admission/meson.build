admission = declare_dependency(dependencies: util)
