import pytest

from commands import run_apart
from proxies import only_proxy, socks_proxy
from trials import A, B


@pytest.mark.parametrize(("scheme", "works"), [("socks5", True), ("socks", True), ("socks4", False)])
def test_submit_goes_through_a_socks_proxy_or_says_why_not(stack, trial, tmp_path, scheme, works):
    (log := tmp_path / "my.log").write_bytes(trial.worked(A, {10: B}))
    with socks_proxy(stack.ports["gateway"]) as (address, asked):
        done = run_apart("submit", trial.id, log, "--url", "http://judge.test", **only_proxy(f"{scheme}://{address}"))
    assert (done.returncode == 0, asked == ["judge.test"], trial.get("")["entries"] == 1) == (works,) * 3
    assert ("ALL_PROXY" in done.text) != works
