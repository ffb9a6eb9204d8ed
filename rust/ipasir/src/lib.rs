//! The functions of `ipasir.h`, which documents them.
//!
//! # Safety
//! For each of them, `solver` must be null, or come from `ipasir_init` and be neither released nor
//! in use. Callbacks must be safe to call with their `data`, and must return.
#![expect(clippy::missing_safety_doc, reason = "it is the same for all, and stated above")]

mod session;

use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use satcore::base::HugePages;
use session::Session;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// None after a fault, since any answer might then be wrong.
type Handle = Option<Session>;

/// Runs `action` unless the solver has failed, and keeps any panic out of C.
unsafe fn guarded<T: Default>(solver: *mut c_void, action: impl FnOnce(&mut Session) -> T) -> T {
    // SAFETY: the caller promises that it is null or an unshared `Handle`.
    let Some(handle) = (unsafe { solver.cast::<Handle>().as_mut() }) else { return T::default() };
    let Some(session) = handle else { return T::default() };
    catch_unwind(AssertUnwindSafe(|| action(session))).unwrap_or_else(|_| {
        *handle = None;
        T::default()
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    concat!("satcore-", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> *mut c_void {
    Box::<Handle>::into_raw(Box::new(catch_unwind(Session::new).ok())).cast()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_release(solver: *mut c_void) {
    if !solver.is_null() {
        // SAFETY: it came from `ipasir_init`, and is released once.
        let handle = unsafe { Box::from_raw(solver.cast::<Handle>()) };
        _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_add(solver: *mut c_void, lit_or_zero: i32) {
    unsafe { guarded(solver, |session| session.add(lit_or_zero)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_assume(solver: *mut c_void, lit: i32) {
    unsafe { guarded(solver, |session| session.assume(lit)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_solve(solver: *mut c_void) -> c_int {
    unsafe { guarded(solver, Session::solve) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_val(solver: *mut c_void, lit: i32) -> i32 {
    unsafe { guarded(solver, |session| session.value(lit)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_failed(solver: *mut c_void, lit: i32) -> c_int {
    unsafe { guarded(solver, |session| session.has_failed(lit).into()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_terminate(
    solver: *mut c_void,
    data: *mut c_void,
    terminate: Option<unsafe extern "C" fn(*mut c_void) -> c_int>,
) {
    unsafe {
        let wrapped = terminate.map(|function| Box::new(move || function(data) != 0) as _);
        guarded(solver, |session| session.terminate = wrapped);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_learn(
    solver: *mut c_void,
    data: *mut c_void,
    max_length: c_int,
    learn: Option<unsafe extern "C" fn(*mut c_void, *mut i32)>,
) {
    unsafe {
        let wrapped = learn.map(|function| {
            Box::new(move |clause: &mut [i32]| function(data, clause.as_mut_ptr())) as _
        });
        guarded(solver, |session| session.learn = usize::try_from(max_length).ok().zip(wrapped));
    }
}
