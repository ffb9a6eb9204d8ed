//! Daemon threads that are inside a call when the interpreter ends.
//!
//! Before 3.14, Python ends such a thread with `pthread_exit` when it next wants the GIL. glibc
//! does that by unwinding, which aborts the process at the first frame of Rust. Python code can run
//! in nearly any call of the C API, so no `catch` will do. Instead the thread gets a cleanup
//! handler that puts it to sleep before the unwinding starts, as newer Pythons do themselves.

/// To be called before anything that may run Python code. It lasts for the life of the thread.
#[inline]
pub fn protect_thread() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    let _ = glibc::HANDLER.try_with(|_| ());
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::{c_int, c_void};
    use std::time::Duration;
    use std::{ptr, thread};

    /// Room for a `struct _pthread_cleanup_buffer`: three pointers and an `int`.
    type Record = [usize; 4];

    unsafe extern "C" {
        fn _pthread_cleanup_push(
            record: *mut Record,
            handler: extern "C" fn(*mut c_void),
            argument: *mut c_void,
        );
        fn _pthread_cleanup_pop(record: *mut Record, execute: c_int);
    }

    thread_local! {
        pub static HANDLER: Handler = Handler::new();
    }

    /// glibc runs a handler once the unwinding has passed its record. One that is on the heap
    /// counts as passed from the start.
    pub struct Handler(*mut Record);

    impl Handler {
        fn new() -> Self {
            let record = Box::into_raw(Box::default());
            // SAFETY: the record stays in place until `drop` takes it off this thread's list.
            unsafe { _pthread_cleanup_push(record, sleep_if_python_has_ended, ptr::null_mut()) };
            Self(record)
        }
    }

    impl Drop for Handler {
        fn drop(&mut self) {
            // SAFETY: `new` made the record on this thread, and nothing else frees it.
            unsafe {
                _pthread_cleanup_pop(self.0, 0);
                drop(Box::from_raw(self.0));
            }
        }
    }

    extern "C" fn sleep_if_python_has_ended(_: *mut c_void) {
        // SAFETY: this may be asked at any time, without the GIL.
        if unsafe { pyo3::ffi::Py_IsInitialized() } == 0 {
            loop {
                thread::sleep(Duration::MAX);
            }
        }
    }
}
