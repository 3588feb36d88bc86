"""The kernels of the baselines. Each file of `solvers/baselines` gives a rule and its source."""
