"""Each limit is named when it is passed, and its flag moves it."""

import gzip
import io
import itertools
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import subg
from subg.support.resources import bundled_folder
from tests.formats.samples import STORED

LONG = "Kim saw the dog" + " on the hill" * 12


def doubling(line, last, count=30):
    lines = (line.replace("this", str(n)).replace("next", str(n + 1)) for n in range(count))
    return "\n".join(["", *lines, last.replace("this", str(count)), "a A *."])


@pytest.mark.parametrize(
    ("name", "text", "limit"),
    [
        ("a.lfg", "S --> A: @T0." + doubling("Tthis = @Tnext @Tnext.", "Tthis = (^ F)=a."), "expansion"),
        (
            "a.lfg",
            "S --> A. b A * @T0." + doubling("Tthis = @Tnext @Tnext.", "Tthis = (^ F)=a."),
            "expansion",
        ),
        ("a.lfg", "S --> A @M0." + doubling("Mthis = @Mnext @Mnext.", "Mthis = ."), "expansion"),
        ("a.lfg", "S --> A: (^ @P0)=!." + doubling("Pthis = @Pnext @Pnext.", "Pthis = F.", 20), "expansion"),
        (
            "a.lfg",
            "S --> A: @(T0 ^)." + doubling("Tthis(X) = @(Tnext (X X)).", "Tthis(X) = X=!."),
            "expansion",
        ),
        ("a.lfg", "S --> @(M0 A)." + doubling("Mthis(X) = @(Mnext B[X,X]).", "Mthis(X) = X."), "expansion"),
        ("a.lfg", "S[" + "_p $ {a b}, " * 30 + "x] --> A.", "expansion"),
        ("a.lfg", "S --> A: " + "{(^ F) --> (^ G)} " * 30 + ".", "expansion"),
        (
            "a.lfg",
            "S --> B[a,b,c,d,f,g]. B[_a,_b,_c,_d,_f,_g] --> B[_b,_a,_c,_d,_f,_g] B[_b,_c,_d,_f,_g,_a].",
            "expansion",
        ),
        ("a.fcfg", "S -> " + " ".join(f"?v{n}" for n in range(30)) + "\nA -> 'a'", "expansion"),
        ("a.lfg", "S --> " + "(" * 200 + "A" + ")" * 200 + ".", "nesting"),
        ("a.lfg", "S --> A" + ", B" * 2000 + ".", "nesting"),
        ("a.lfg", "S --> A: " + "~" * 2000 + "(^ F).", "nesting"),
        ("a.lfg", "S --> A: (^" + " F" * 200 + ")=a.", "nesting"),
        ("a.fcfg", "S" + "/A" * 200 + " -> 'a'", "nesting"),
        ("a.lfg", "S --> A#0#400.", "states"),
        ("a.lfg", "S --> [A#90]#90.", "states"),
        ("a.lfg", "S --> ~[?* A ?#25].", "states"),
        ("a.lfg", "S --> A: (^ F#900)=!.", "states"),
        ("a.lfg", "S --> A " + "{e: (^ F)=a | e: (^ G)=b} " * 30 + ".", "states"),
    ],
    ids=itertools.count(),
)
def test_a_grammar_past_a_limit_is_refused_at_its_place(run, write, name, text, limit):
    status, out, errors = run("parse", write(name, text), "a", "--limit=expansion=1000", "--limit=states=500")
    assert (status, out) == (2, "")
    assert f"passes the {limit} limit" in errors and f"--limit {limit}=N" in errors and f"{name}:" in errors


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.lfg", "S --> A: " + "{ (^ G)=x (^ G)=y | " * 300 + "(^ F)=a" + "}" * 300 + ". a A *."),
        ("a.lfg", "S --> A. a A * @T0." + doubling("Tthis = @Tnext.", "Tthis = (^ F)=a.", 300)[:-6]),
        ("a.fcfg", "S" + "[F=" * 300 + "a" + "]" * 300 + " -> 'a'"),
    ],
    ids=["brackets", "templates", "features"],
)
def test_nesting_can_be_raised(run, write, name, text):
    assert run("parse", write(name, text), "a", "--json")[0] == 2
    status, out, _ = run("parse", write(name, text), "a", "--json", "--limit", "nesting=400")
    assert (status, '"count": 1,' in out, '"F": "a"' in out) == (0, True, True)


def test_a_template_that_calls_itself_spoils_only_its_entries(grammar):
    loaded = grammar("S --> A. T = @U. U = (^ F)=a @T. a A *. b A * @T.")
    [warning] = loaded.warnings
    assert (warning.message, warning.hint) == (
        "T calls itself without end, so 'b' is left out",
        "T -> U -> T",
    )
    assert loaded.parse("a").count() == 1


@pytest.mark.parametrize("values", [{"time": -1}, {"words": "9"}, {"nesting": 1001}])
def test_bad_limits(values):
    with pytest.raises(subg.SubgError, match="limit"):
        subg.Limits(**values)


@pytest.mark.parametrize(
    "command", [["parse", "toy", "--input"], ["test", "toy"], ["infer"], ["types", "check"]]
)
def test_file_size(run, write, command):
    content = b"Kim sleeps" + b" " * 2**20
    for path, what in (
        (write("a", content), "a"),
        (write("a.gz", gzip.compress(content)), "once gunzipped,"),
    ):
        status, _, errors = run(*command, path, "--limit", "file=1")
        assert (status, f"{what} passes the file limit of 1 MB" in errors) == (2, True)
    assert run("parse", "toy", "--input", path, "--limit", "file=2", "--json")[0] == 0


def test_long_gzipped_content_is_read_whole(write, monkeypatch):
    monkeypatch.setattr("subg.support.files._KEPT_UNMEASURED", 4)
    assert subg.read_text(write("a.gz", gzip.compress(b"Kim ") + gzip.compress(b"sleeps"))) == "Kim sleeps"


def test_an_endless_line_of_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a" * 2**21)))
    assert "passes the file limit" in run("parse", "toy", "--input", "-", "--limit", "file=1")[2]


def test_a_stored_forest_obeys_the_limits_that_it_is_loaded_with():
    with pytest.raises(subg.LimitError, match="file limit"):
        subg.load_forest(STORED / "forest-1.json", limits=subg.Limits(file=0))


GROWING = "S -> A[F=?x] | 'b' | A[F=?x] A[F=?x]\nA[F=z] -> 'a'\n"


@pytest.mark.parametrize(
    ("name", "text", "limit"),
    [
        ("a.fcfg", GROWING + "A[F=[G=?x]] -> A[F=?x]", "structure"),
        ("a.fcfg", GROWING + "A[F=[G=?x]] -> A[F=?x]\nA[F=[H=?x]] -> A[F=?x]", "edges"),
        ("a.fcfg", GROWING + "A[F=<f(?x, ?x)>] -> A[F=?x]", "structure"),
        ("a.lfg", "S --> {A: ^ << (^ F) (^ F G)=a | B}. a A *. b B *.", "structure"),
        (
            "a.lfg",
            "S --> A. b A *. a A * " + "".join(f"(^ F{n})=^ " for n in range(9)) + "(^ ?* H)=z.",
            "splits",
        ),
        (
            "a.lfg",
            "S --> A. b A *. a A *"
            + "".join(f" {{(^ A{n})=(^ PRED) | (^ C{n})=(^ D)}}" for n in range(30))
            + ".",
            "splits",
        ),
    ],
    ids=itertools.count(),
)
def test_endless_growth_spoils_one_sentence(run, write, name, text, limit):
    limits = "--limit=structure=50", "--limit=edges=300", "--limit=splits=60"
    status, out, _ = run("parse", write(name, text), "a", "b", "--json", *limits)
    first, second = map(json.loads, out.splitlines())
    assert (status, first["status"], first["count"], second["count"]) == (1, "limit", 0, 1)
    assert f"passes the {limit} limit" in first["problem"]


@pytest.fixture
def ticking(monkeypatch):
    """A clock on which a second passes whenever it is read."""
    monkeypatch.setattr("subg.support.limits.monotonic", itertools.count().__next__)


TICKING = """import itertools, subg
def ticking(sentence):
    from subg.support import limits
    if limits.monotonic.__name__ == "monotonic":
        limits.monotonic = itertools.count(limits.monotonic()).__next__
    return sentence.split()
@subg.hookimpl
def register_tokenizers(register):
    register("ticking", ticking)
"""


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize("jobs", [1, 2])
def test_each_sentence_has_its_own_time(run, write, jobs):
    """The plugin gives each worker such a clock too."""
    sentences = ["Kim sleeps", LONG] * 3
    options = "--plugin", write("ticking.py", TICKING), "--tokenizer", "ticking", "--limit", "time=100"
    _, out, _ = run("parse", "toy", *sentences, "--json", "--jobs", jobs, *options)
    records = list(map(json.loads, out.splitlines()))
    assert [each["status"] for each in records] == ["ok", "limit"] * 3
    assert "passes the time limit of 100 s" in records[1]["problem"]


@pytest.mark.usefixtures("ticking")
def test_time_off_the_main_thread():
    toy = subg.load_grammar("toy", limits=subg.Limits(time=100))
    with ThreadPoolExecutor(1) as pool:
        assert "time limit" in str(pool.submit(toy.parse, LONG).exception())
        assert pool.submit(toy.parse, "Kim saw the dog").result().count() == 1


def test_time_covers_compiling_ranking_and_networks(run, write, toy, tmp_path, request):
    subg.save_forest(toy.parse(LONG), path := tmp_path / "a.forest")
    compiled, fresh = (subg.load_forest(path, limits=subg.Limits(time=0)) for _ in range(2))
    compiled.packed.full_circuit = subg.load_forest(path).packed.full_circuit
    request.getfixturevalue("ticking")
    model = subg.load_model(STORED / "model-1.json")
    for query in (fresh.count, compiled.weighted(lambda _: 1.0).log_z, lambda: model.rank(compiled)):
        with pytest.raises(subg.LimitError, match="time limit"):
            query()
    assert "time limit" in run("infer", write("a.uai", "MARKOV 1 2 1 1 0 2 1 1"), "--limit", "time=0")[2]


def test_training_does_not_remember_that_time_ran_out(monkeypatch, tmp_path):
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path))
    toy, corpus = (
        subg.load_grammar("toy", limits=subg.Limits(time=100)),
        bundled_folder() / "toy" / "corpus.mrg",
    )

    def outcomes():
        return subg.evaluate(subg.Model({}, ["rule"]), corpus, grammar=toy, cache=True)["outcomes"]

    with monkeypatch.context() as patch:
        patch.setattr("subg.support.limits.monotonic", itertools.count(step=1000).__next__)
        assert outcomes()["limit"] == sum(outcomes().values()) > 0
    assert outcomes()["limit"] == 0


def test_limits_on_reading_apply_in_python_too(write):
    path = write("a.lfg", "S --> ((((A)))). a A *.")
    assert subg.load_grammar(path).parse("a").count() == 1
    with pytest.raises(subg.SubgError, match="nesting"):
        subg.load_grammar(path, limits=subg.Limits(nesting=3))


def test_a_tuple_that_doubles_for_ever_is_refused(write):
    path = write("a.fcfg", "S -> A[F=(?y,?y)] A[F=?y]\nA[F=(?x,?x)] -> A[F=?x]\nA[F=a] -> 'a'")
    with pytest.raises(subg.LimitError, match="structure"):
        subg.load_grammar(path).parse("a a")
