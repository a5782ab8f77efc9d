# Tests on a Slurm and on "nodes" of their own, under this stack and then under MPICH. They need root.
.PHONY: test-slurm test-nodes run-test-slurm run-test-nodes
test-slurm test-nodes: test-%: mpich-sources
	@scripts/install-deps $(STACK_PACKAGES) test $*
	@$(MAKE) --no-print-directory run-$@
	+@$(on_mpich) -C build/mpich run-$@

# In a network namespace, so that nothing else can reach the daemons, nor they anything else.
run-test-slurm: all
	$(TEST_ENVIRONMENT) unshare --net sh -c 'ip link set lo up && $(PYTHON) -m pytest -q tests/cluster_slurm.py $(TESTS)'

run-test-nodes: all
	$(TEST_ENVIRONMENT) $(PYTHON) -m pytest -q tests/cluster_nodes.py $(TESTS)
