"""The catalogue and ``cssbench data``. Downloads come from a server on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pooch
import pytest
from click.testing import CliRunner
from numpy.testing import assert_array_equal

from cssbench.cli import main
from cssbench.cli.data import data
from cssbench.data import DATASETS, Absent, Dataset, File, data_folder, download, load, members
from cssbench.errors import InputError

CONTENTS = b"a,b\n1,2\n3,4\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty data folder, and no way to fetch from anywhere but loopback."""
    retrieve = pooch.retrieve

    def retrieve_locally(url, *arguments):
        if not url.startswith("http://127.0.0.1:"):
            pytest.fail(f"tried to download {url}")
        return retrieve(url, *arguments)

    monkeypatch.setattr(pooch, "retrieve", retrieve_locally)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("CSSBENCH_DATA", str(tmp_path))
    return tmp_path


@pytest.fixture
def server(monkeypatch):
    """Serves the data set ``toy``, and counts the requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            self.send_response(server.status)
            self.end_headers()
            self.wfile.write(server.contents)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.contents = 0, 200, CONTENTS
        url = f"http://127.0.0.1:{server.server_port}/toy.csv"
        file = File("toys/toy.csv", hashlib.sha256(CONTENTS).hexdigest(), url)
        toy = Dataset("toy", "A toy", "Nobody", "MIT", "run cssbench data --download toy", file.path, (file,))
        monkeypatch.setitem(DATASETS, "toy", toy)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def run(*arguments):
    # click keeps the help flags that a command was first called with, so these must be the real ones.
    result = CliRunner().invoke(data, arguments, catch_exceptions=False, **main.context_settings)
    assert result.exit_code == 0
    return result.stdout


def statuses():
    lines = [line.split() for line in run().splitlines()]
    return {words[0]: words[1] for words in lines if words and words[0] in DATASETS}


def test_the_list_gives_every_credit_and_licence(folder):
    output = run()
    assert str(folder) in output
    for dataset in DATASETS.values():
        assert f"{dataset.credit}; licence: {dataset.licence}" in output
    offered = {name for name, status in statuses().items() if status == "download"}
    assert offered == {"colon", "lung_small", "orl", "coil20", "basehock", "hapmap3"}


@pytest.mark.parametrize("name", DATASETS)
def test_absent_data_says_how_to_get_it(name):
    with pytest.raises(Absent) as caught:
        members(name)
    assert DATASETS[name].how_to_get in str(caught.value)
    assert str(caught.value) in run(name.upper())


def test_a_download_happens_once_and_only_when_asked(server):
    assert statuses()["toy"] == "download"
    assert "absent" in run("toy")
    assert server.requests == 0
    for _ in range(2):
        assert "present" in run("--download", "toy")
    assert server.requests == 1
    assert statuses()["toy"] == "present"
    (member,) = members("toy")
    assert_array_equal(load(member.path, **member.options).values, [[1, 2], [3, 4]])


@pytest.mark.parametrize(("status", "contents", "cause"), [(404, b"", "404"), (200, CONTENTS[:-2], "SHA256")])
def test_a_failed_download_leaves_no_file(server, folder, status, contents, cause):
    server.status, server.contents = status, contents
    with pytest.raises(InputError, match=f"cannot be downloaded from .*{cause}"):
        download("toy")
    assert not any(path.is_file() for path in folder.rglob("*"))


def test_another_file_in_its_place_is_neither_used_nor_overwritten(server, write):
    mine = write("precious", "toys/toy.csv")
    for action in (members, download):
        with pytest.raises(InputError, match="does not have the pinned checksum"):
            action("toy")
    assert (mine.read_text(), server.requests) == ("precious", 0)


@pytest.mark.parametrize("name", ["hgdp", "hgdp-subset"])
def test_hgdp_is_never_downloaded(name):
    with pytest.raises(InputError, match="never downloaded"):
        run("--download", name)


def test_bad_arguments():
    assert CliRunner().invoke(data, ["--download"], **main.context_settings).exit_code == 2
    with pytest.raises(InputError, match="did you mean 'colon'"):
        run("colom")


def test_the_cache_is_the_default_folder(monkeypatch):
    monkeypatch.delenv("CSSBENCH_DATA")
    assert data_folder() == pooch.os_cache("cssbench")


def test_techtc300_is_found_at_any_depth(write):
    for folder in ("techtc300/Exp_1_2", "techtc300/unpacked/Exp_3_4"):
        write("+1 1:2 2:1\n", f"{folder}/vectors.dat")
        write("1 apple\n2 of\n", f"{folder}/features.idx")
    found = {member.name: load(member.path, **member.options).names for member in members("techtc300")}
    assert found == {"Exp_1_2": ("apple",), "Exp_3_4": ("apple",)}


def test_only_the_whole_hgdp_passes_for_it(write):
    write("\tP" * 1043 + "\n", "hgdp-full/hgdp/HGDP_FinalReport_Forward.txt")
    write("rs\t1\t1\n" * 7000, "hgdp-full/hgdp/HGDP_Map.txt")
    with pytest.raises(Absent, match="a subset, of 1,043 people and 7,000 SNPs"):
        members("hgdp")
    write("rs\t1\t1\n" * 660_000, "hgdp-full/hgdp/HGDP_Map.txt")
    assert [member.options["chromosome"] for member in members("hgdp")] == list(range(1, 23))
