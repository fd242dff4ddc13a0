"""Text that is full of the words and random-looking strings that make a scanner look twice, but holds no secret."""

import base64
import json
import random
import sysconfig
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

from .timing import regular_files

WORDS = (
    *("key", "token", "auth", "secret", "password", "api", "access", "client", "session", "credential"),
    *("name", "value", "type", "index", "length", "state", "props", "event", "node", "data", "item", "error"),
    *("config", "request", "result", "user", "path", "list", "render", "update", "parse", "cache", "style", "target"),
)
RECORDS_PER_FILE = 1000


def name(rng: random.Random) -> str:
    first, *rest = rng.choices(WORDS, k=rng.randint(1, 2))
    return first + "".join(word.title() for word in rest)


def minified_javascript(rng: random.Random) -> str:
    def statement() -> str:
        a, b = rng.sample("abcefinorstu", 2)
        x, y, z = name(rng), name(rng), name(rng)
        return rng.choice(
            (
                f"function {a}({b}){{return {b}&&{b}.{x}?{b}.{y}:void 0}}",
                f'{a}.{x}={b}.{y}||"",',
                f'{{key:"{x}",value:function({a}){{this.{y}={a}.{z}}}}},',
                f'if("string"!=typeof {a}.{x})throw new TypeError("Expected a {rng.choice(WORDS)}");',
                f"for(var {a}=0;{a}<{b}.length;{a}++){b}[{a}].{x}({rng.randrange(4096)});",
            )
        )

    return "".join(statement() for _ in range(4 * RECORDS_PER_FILE))


def api_responses(rng: random.Random) -> str:
    def record() -> dict[str, object]:
        fields = {name(rng): rng.choice((None, True, rng.randrange(10**6), "")) for _ in range(5)}
        link = f"https://api.example.com/v1/{name(rng)}/{rng.randrange(10**6)}"
        return {"id": rng.randbytes(12).hex(), "url": link, "title": " ".join(rng.choices(WORDS, k=5)), **fields}

    return json.dumps([record() for _ in range(RECORDS_PER_FILE)], indent=1)


def lock_file(rng: random.Random) -> str:
    packages = {}
    for number in range(RECORDS_PER_FILE):
        package, version = f"{'-'.join(rng.choices(WORDS, k=2))}{number}", f"{rng.randrange(9)}.{rng.randrange(30)}.0"
        packages[f"node_modules/{package}"] = {
            "version": version,
            "resolved": f"https://packages.example.com/{package}/-/{package}-{version}.tgz",
            "integrity": "sha512-" + base64.b64encode(rng.randbytes(64)).decode(),
            "dependencies": {"-".join(rng.choices(WORDS, k=2)): f"^{rng.randrange(9)}.0.0" for _ in range(3)},
        }
    return json.dumps({"lockfileVersion": 3, "packages": packages}, indent=2)


Files = Iterator[tuple[str, bytes]]


def generated(file_name: str, write: Callable[[random.Random], str]) -> Files:
    rng = random.Random(file_name)
    return ((f"{number}/{file_name}", write(rng).encode()) for number in count())


def python_library() -> Files:
    library = Path(sysconfig.get_path("stdlib"))
    sources = [path for path in regular_files(library) if path.suffix == ".py"]
    return ((f"{copy}/{path.relative_to(library)}", path.read_bytes()) for copy in count() for path in sources)


def kinds() -> dict[str, Files]:
    """An endless supply of files of each kind."""
    return {
        "python": python_library(),
        "javascript": generated("bundle.min.js", minified_javascript),
        "json": generated("responses.json", api_responses),
        "locks": generated("package-lock.json", lock_file),
    }
