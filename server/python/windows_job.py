"""A job object, which is what Windows has in place of a process group."""

import sys

EXTENDED_LIMIT_INFORMATION = 9
KILL_ON_JOB_CLOSE = 0x2000
LIMIT_FLAGS_OFFSET = 16
CURRENT_PROCESS = -1


def end_descendants_with_us() -> None:
    """Only this process has a handle to the job, so its end, however it comes, closes the job."""
    if sys.platform == "win32":
        try:
            import ctypes
        except ImportError:
            return
        pointer = ctypes.c_void_p
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = pointer
        job = pointer(kernel.CreateJobObjectW(None, None))
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION that is empty but for its flags.
        limits = ctypes.create_string_buffer(144 if ctypes.sizeof(pointer) == 8 else 112)
        ctypes.c_uint32.from_buffer(limits, LIMIT_FLAGS_OFFSET).value = KILL_ON_JOB_CLOSE
        kernel.SetInformationJobObject(job, EXTENDED_LIMIT_INFORMATION, limits, len(limits))
        kernel.AssignProcessToJobObject(job, pointer(CURRENT_PROCESS))
