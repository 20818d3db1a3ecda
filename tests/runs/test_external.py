import pickle
import sys
from pathlib import Path

import psutil
import pytest

from reliability.errors import RunError
from reliability.runs.external import ExternalCommand
from reliability.runs.external_template import fill


def solver(code, folder, **options):
    return ExternalCommand([sys.executable, "-c", code, "<<x>>"], output="o.csv", folder=folder, **options)


def test_pickled_template_in_a_chinese_path(tmp_path):
    (deck := tmp_path / "轮 盘.txt").write_bytes(b"y\r\n<<x:8>>\r\n")
    model = solver(
        f"import shutil; shutil.copy({deck.name!r}, 'o.csv')", tmp_path / "运 行", templates=[deck]
    )
    deck.unlink()
    assert pickle.loads(pickle.dumps(model))(x=2.5) == {"y": 2.5}
    assert fill("<<x:10>>", {"x": -1.2345e-7}) == "-1.2345E-7"


@pytest.mark.parametrize("code", ["exit(3)", "pass", "open('o.csv','w').write('y\\n12')"])
def test_failures_are_retried_then_raised(code, tmp_path):
    with pytest.raises(RunError) as caught:
        solver(f"print('hello');{code}", tmp_path, retries=1)(x=1)
    assert "hello" in caught.value.log
    assert len(list(Path(tmp_path).iterdir())) == 2


def test_time_limit_ends_children(tmp_path):
    child = "[sys.executable,'-c','import time;time.sleep(30)'],start_new_session=True"
    code = f"import subprocess,sys;p=subprocess.Popen({child});print(p.pid,flush=True);p.wait()"
    with pytest.raises(RunError, match="time limit") as caught:
        solver(code, tmp_path, timeout=1)(x=1)
    pid = int(caught.value.log.split()[-1])
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
