# Tests on a Slurm and on "nodes" of their own, under this stack and then under MPICH. They need root.
.PHONY: test-slurm test-nodes run-test-slurm run-test-nodes
test-slurm test-nodes: test-%: mpich-sources
	@scripts/install-deps $(STACK_PACKAGES) test $*
	@$(MAKE) --no-print-directory run-$@
	+@$(on_mpich) -C build/mpich run-$@

# In a network namespace, so that nothing else can reach the daemons, nor they anything else.
# Slurm resolves no name unless there is an address besides 127.0.0.1.
run-test-slurm: all
	$(TEST_ENVIRONMENT) OMPI_MCA_oob_tcp_if_include=lo unshare --net --uts sh -ec \
	  'hostname localhost; ip link set lo up; \
	  ip address add 127.0.0.2/8 dev lo; exec "$$@"' sh $(PYTHON) -m pytest -q tests/cluster_slurm.py $(TESTS)

run-test-nodes: all
	$(TEST_ENVIRONMENT) $(PYTHON) -m pytest -q tests/cluster_nodes.py $(TESTS)
