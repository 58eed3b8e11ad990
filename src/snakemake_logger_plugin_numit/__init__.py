"""`snakemake --logger numit`. Snakemake finds its plugins by this package's name."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    """The plugin, which hands each record of Snakemake's log to numit's `Terminal`."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        # Every start of Snakemake imports this package, so the rest waits until it is wanted.
        from numit.cli.terminal import Terminal

        self._terminal = Terminal()

    def emit(self, record: LogRecord) -> None:
        self._terminal.show(record)

    def close(self) -> None:
        self._terminal.close()
        super().close()
