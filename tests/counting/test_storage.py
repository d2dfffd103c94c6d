import os
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import CWILF

import cwilf
from cwilf.evaluate import primes, tuned
from cwilf.work.storage import Checkpoint, headers

posix = pytest.mark.skipif(os.name != "posix", reason="other systems have no such paths or limits")


def damaged_copies(whole):
    for i in range(len(whole)):
        yield whole[:i]
        yield whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :]


def test_no_damaged_header_or_result_is_read(tmp_path):
    notes = []
    store = Checkpoint(tmp_path, {"n": 29}, notes.append)
    store.save([7], b"some\nresidues")
    (file,) = tmp_path.iterdir()
    assert store.all() == [("[7]", b"some\nresidues")]
    for count, damaged in enumerate(damaged_copies(file.read_bytes()), 1):
        file.write_bytes(damaged)
        assert list(headers(tmp_path)) in ([], [({"n": 29}, [7])])
        assert store.load([7]) is None and len(notes) == count


@pytest.mark.filterwarnings("ignore:.*checkpoint")
@pytest.mark.parametrize("stride", [23, pytest.param(1, marks=pytest.mark.slow)])
def test_a_job_is_right_whichever_byte_of_its_checkpoint_is_changed_or_lost(tmp_path, stride):
    rows = cwilf.distribution("132", n=5, checkpoint=tmp_path).rows
    (file,) = tmp_path.iterdir()
    for damaged in list(damaged_copies(file.read_bytes()))[::stride]:
        file.write_bytes(damaged)
        assert cwilf.distribution("132", n=5, checkpoint=tmp_path).rows == rows
    assert rows[5] == (63, 54, 3)


@pytest.mark.filterwarnings("ignore:.*checkpoint")
def test_a_changed_degree_in_the_headers_changes_no_row(tmp_path):
    rows = cwilf.distribution("132", n=60, checkpoint=tmp_path).rows
    for file in tmp_path.iterdir():
        assert b'"degrees": [29]' in file.read_bytes()
        file.write_bytes(file.read_bytes().replace(b'"degrees": [29]', b'"degrees": [28]'))
    assert cwilf.distribution("132", n=60, checkpoint=tmp_path).rows == rows


def test_wrong_units_of_version_1_1_are_computed_again_and_right_ones_kept(tmp_path, monkeypatch):
    # Version 1.1.0 wrote both files: the one as released, the other with no loop writing in place.
    sample = Path(__file__).parent.parent / "samples/checkpoint-1-one-wrong"
    shutil.copytree(sample, tmp_path, dirs_exist_ok=True)
    pattern, whole, computed = "1,9,3,8,4,2,10,5,7,6", tuned.residues, []
    expected = cwilf.count(pattern, n=150)

    def watched(task, unit, report):
        computed.append(sum(map(primes.is_of_earlier_version, unit)))
        return whole(task, unit, report)

    monkeypatch.setattr(tuned, "residues", watched)
    with pytest.warns(UserWarning) as notes:
        assert cwilf.count(pattern, n=150, checkpoint=tmp_path) == expected
    wrong, right = (str(note.message) for note in notes)
    assert "1 of the 2 stored units hold wrong residues" in wrong and "from the checkpoint" in right
    assert expected[17] == 355686643955092 and computed == [2, 0]
    assert [file.name[:4] for file in tmp_path.glob("*.wrong")] == ["6996"]


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_output_to_an_open_stream_keeps_what_the_stream_holds(tmp_path, name):
    (log := tmp_path / "log").write_text("before\n")
    with log.open("a") as stream:
        arguments = ["count", "123", "-n", "4", "--format", "list", "-o", name]
        subprocess.run([*CWILF, *arguments], stdout=stream, check=True)
        stream.write("after\n")
    assert log.read_text() == "before\n1, 1, 2, 5, 17\nafter\n"


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "terms.txt"])
def test_a_full_disk_is_an_error_and_keeps_the_old_file(tmp_path, name):
    import resource

    (old := tmp_path / "terms.txt").write_text("old\n")
    with (tmp_path / "log").open("w") as stream:
        done = subprocess.run(
            [*CWILF, "count", "123", "-n", "100", "--format", "bfile", "-o", tmp_path / name],
            stdout=stream,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
    assert done.returncode == 2 and b"Cannot write" in done.stderr
    assert old.read_text() == "old\n" and len(list(tmp_path.iterdir())) == 2
