"""The script that starts a run's kernel: ipykernel's own, except that it drops no output."""

import sys
from typing import Any

if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # this folder; IPython adds the notebook's later

    from ipykernel.kernelapp import IPKernelApp

    class LosslessKernel(IPKernelApp):
        def init_iopub(self, context: Any) -> None:
            # ZeroMQ discards what overflows its queue. If that is a cell's end, the run hangs.
            context.sndhwm = 0
            super().init_iopub(context)

    # Left to capture the file descriptors, a kernel would take a crash's last words with it.
    LosslessKernel.launch_instance(capture_fd_output=False)
