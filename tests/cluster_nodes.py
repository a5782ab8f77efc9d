"""Two "nodes" in network namespaces, with MPI over TCP. `make test-nodes` runs this as root."""

import contextlib
import os
import signal
import time

import numpy as np
import pytest
from harness import MPIEXEC, SHALEFLOW, run, start, wait_for
from simulation import SMALL_2D, Results, simulate, words

ADDRESSES = ("10.77.0.1", "10.77.0.2")
CASE = (*SMALL_2D, "-mesh_refine 2 -time_steps 40 -output_every 40 -checkpoint_every 1 -resume")
# In place of ssh: skips its options, and runs the command on the node with that address.
AGENT = """#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
node={prefix}${{1##*.}}
shift
exec ip netns exec "$node" unshare --uts sh -c "hostname $node; $*"
"""


def signal_node(node, number):
    """Only this test starts processes in its namespaces."""
    for pid in run("ip", "netns", "pids", node).stdout.split():
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(pid), number)


@pytest.fixture
def nodes(tmp_path):
    prefix = f"shaleflow-{os.getpid()}-"
    names = [f"{prefix}1", f"{prefix}2"]
    (tmp_path / "agent").write_text(AGENT.format(prefix=prefix))
    (tmp_path / "agent").chmod(0o755)
    with contextlib.ExitStack() as cleanup:
        for name in names:
            run("ip", "netns", "add", name)
            cleanup.callback(run, "ip", "netns", "delete", name)
            cleanup.callback(signal_node, name, signal.SIGKILL)
        run(*f"ip -n {names[0]} link add wire type veth peer name wire netns {names[1]}".split())
        for name, address in zip(names, ADDRESSES, strict=True):
            run("ip", "-n", name, "address", "add", f"{address}/24", "dev", "wire")
            for link in ("lo", "wire"):
                run("ip", "-n", name, "link", "set", link, "up")
        for name in names:  # MPICH passes over a link that the kernel does not yet report as up
            wait_for(lambda node=name: "state UP" in run("ip", "-n", node, "link").stdout, 20)
        yield names


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("whole"), *CASE)


def start_on_both(nodes, agent, folder, mpi):
    hosts = ",".join(ADDRESSES)
    if "Open MPI" in mpi:
        how = ("--host", hosts, "--mca", "plm_rsh_agent", agent)
    else:
        how = ("-hosts", hosts, "-iface", "wire", "-launcher", "ssh", "-launcher-exec", agent)
    tcp = {"OMPI_MCA_btl": "self,tcp", "MPIR_CVAR_CH4_NETMOD": "ofi", "FI_PROVIDER": "tcp"}
    command = (*MPIEXEC, *how, "-n", 2, SHALEFLOW, *words(*CASE), "-output", folder)
    return start("ip", "netns", "exec", nodes[0], *command, env=tcp)


def freeze_in_a_checkpoint(node, folder, process):
    """Stop a node while a checkpoint is half written, and an earlier one is whole."""
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.001)
        if list(folder.glob("checkpoint*")) and list(folder.glob(".checkpoint*.part")):
            signal_node(node, signal.SIGSTOP)
            time.sleep(0.5)
            if list(folder.glob(".checkpoint*.part")):
                return
            signal_node(node, signal.SIGCONT)
    process.terminate()
    raise AssertionError(process.communicate(timeout=20))


@pytest.mark.parametrize("victim", [0, 1])
def test_a_node_dies_in_a_checkpoint_and_the_other_goes_on(nodes, whole, tmp_path, victim):
    folder, survivor = tmp_path / "run", ("ip", "netns", "exec", nodes[1 - victim])
    process = start_on_both(nodes, tmp_path / "agent", folder, whole.summary["versions"]["mpi"])
    freeze_in_a_checkpoint(nodes[victim], folder, process)
    received = int(run(*survivor, "cat", "/sys/class/net/wire/statistics/rx_bytes").stdout)
    assert received > 8 * whole.summary["unknowns_matrix"]
    signal_node(nodes[victim], signal.SIGKILL)
    signal_node(nodes[1 - victim], signal.SIGKILL)  # as a batch system ends what is left of a job
    process.communicate(timeout=60)
    assert not (folder / "summary.json").exists()
    printed = run(*survivor, *MPIEXEC, "-n", 1, SHALEFLOW, *words(*CASE), "-output", folder).stdout
    assert "Restart" in printed and "Skipped" not in printed
    np.testing.assert_allclose(Results(folder).pressure(), whole.pressure(), rtol=1e-8)
    assert len(Results(folder).production) == 40 and not list(folder.glob(".*.part"))
