"""The script that starts a kernel: ipykernel's own, but it runs this very copy of mechlib, drops
no output, and ends a Run All at its first error."""

import importlib.util
import os
import sys
import time
from typing import Any

_PAUSE = 1.0  # s without a request, after which the next belongs to a new run


def import_this_mechlib() -> None:
    """IPython searches the notebook's folder before the installed packages, and a checkout or a
    mechlib.py may lie there."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    spec = importlib.util.spec_from_file_location("mechlib", os.path.join(package, "__init__.py"))
    assert spec and spec.loader
    sys.modules["mechlib"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["mechlib"])


if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # this folder; IPython adds the notebook's later
    import_this_mechlib()

    from ipykernel.ipkernel import IPythonKernel
    from ipykernel.kernelapp import IPKernelApp

    class StoppingKernel(IPythonKernel):
        """After an error ipykernel drops only the cells in its queue. A browser is still sending
        the rest, which would run on the values of the run before."""

        stopped_until = 0.0

        async def execute_request(self, stream: Any, ident: Any, parent: Any) -> None:
            assert self.session and self.shell
            request = parent["content"]
            is_cell = not request.get("silent")
            is_dropped = is_cell and time.monotonic() < self.stopped_until
            if is_dropped:
                reply = {"status": "aborted"}
                self.session.send(stream, "execute_reply", reply, parent, ident, metadata=reply)
            else:
                await super().execute_request(stream, ident, parent)
            has_failed = is_cell and not self.shell.last_execution_succeeded
            if is_dropped or (has_failed and request.get("stop_on_error", True)):
                self.stopped_until = time.monotonic() + _PAUSE

    class LosslessKernel(IPKernelApp):
        def init_iopub(self, context: Any) -> None:
            # ZeroMQ discards what overflows its queue. If that is a cell's end, the run hangs.
            context.sndhwm = 0
            super().init_iopub(context)

    LosslessKernel.launch_instance(kernel_class=StoppingKernel)
