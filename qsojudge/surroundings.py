"""Plain words for what can be wrong with the machine, and the cure. It is loaded by every command, so it stays light."""

import atexit
import codecs
import gc
import io
import os
import sys
import warnings

from qsojudge_domain.text import Text

_POLARS_WARNING = "Missing required CPU features"
OLD_CPU = Text(
    'This processor lacks instructions, such as AVX2, that the installed build of Polars needs. Run: pip install "polars[rtcompat]"',
    'В этом процессоре нет команд (например, AVX2), нужных установленной сборке Polars. Выполните: pip install "polars[rtcompat]"',
)
_BROKEN = Text(
    "A library cannot be loaded: {cause}. Install QSO Judge again; Windows may also need the Microsoft Visual C++ Redistributable.",
    "Не загружается библиотека: {cause}. Установите QSO Judge заново; в Windows может быть нужен Microsoft Visual C++ Redistributable.",
)
_NO_MEMORY = Text("There is not enough memory. Close other programs.", "Не хватает памяти. Закройте другие программы.")
BAD_PROXY = Text(
    "The proxy in ALL_PROXY, HTTPS_PROXY or HTTP_PROXY cannot be used. It must be an http, https or socks5 address that answers.",
    "Не удаётся использовать прокси из ALL_PROXY, HTTPS_PROXY или HTTP_PROXY. Нужен работающий адрес вида http, https или socks5.",
)
_PLAIN_SIGNS = {
    "×": "x",
    "→": "->",
    "−": "-",
    "─": "-",
    "━": "-",
    "…": "...",
    "—": "-",
    "–": "-",
    "\N{NO-BREAK SPACE}": " ",
}


def prepare_process() -> None:
    sys.setswitchinterval(0.0005)  # or a thread that calls Polars waits 5 ms for its turn after each call
    # Imports and judging make many objects and few cycles. Looking for those at exit would take a tenth of a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Polars only warns of a processor that lacks its instructions, and then dies of the first.
    warnings.filterwarnings("error", _POLARS_WARNING, RuntimeWarning)
    codecs.register_error("plain_signs", _plain_signs)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file in the system's code page would hold nothing of a Russian text but question marks.
            keeps = stream.isatty() or "PYTHONIOENCODING" in os.environ or "я".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding=None if keeps else "utf-8", errors="plain_signs")
    for name, value in os.environ.items():
        if name.upper().endswith("_PROXY") and value.startswith("socks://"):  # as desktops write it
            os.environ[name] = value.replace("socks", "socks5", 1)


def _plain_signs(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN_SIGNS.get(each, "?") for each in error.object[error.start : error.end]), error.end


def explained(error: BaseException) -> Text | None:
    """None for what is no fault of the surroundings."""
    if isinstance(error, RuntimeWarning) and _POLARS_WARNING in str(error):
        return OLD_CPU
    if isinstance(error, ImportError):
        return _BROKEN.fill(cause=str(error).strip().rpartition("\n")[2])
    if isinstance(error, MemoryError):
        return _NO_MEMORY
    if isinstance(error, OSError):
        said = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return Text(said, said)
    return None
