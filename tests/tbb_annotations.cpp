// ThreadSanitizer cannot see inside the system's oneTBB, and would take every stolen task for a race. The
// linker sends our calls of it through here, which states the order that the library keeps.

#include <atomic>
#include <new>

#include <tbb/parallel_for.h>

using tbb::detail::d1::execution_data;
using tbb::detail::d1::small_object_pool;
using tbb::detail::d1::task;
using tbb::detail::d1::task_group_context;
using tbb::detail::d1::wait_context;

#define SPAWN "_ZN3tbb6detail2r15spawnERNS0_2d14taskERNS2_18task_group_contextE"
#define WAIT \
    "_ZN3tbb6detail2r116execute_and_waitERNS0_2d14taskERNS2_18task_group_contextERNS2_12wait_contextES6_"
#define ALLOCATE "_ZN3tbb6detail2r18allocateERPNS0_2d117small_object_poolEm"
#define FREE "_ZN3tbb6detail2r110deallocateERNS0_2d117small_object_poolEPvm"
#define IN_TASK "RKNS2_14execution_dataE"

void real_spawn(task&, task_group_context&) asm("__real_" SPAWN);
void real_wait(task&, task_group_context&, wait_context&, task_group_context&) asm("__real_" WAIT);
void spawn(task& work, task_group_context& group) asm("__wrap_" SPAWN);
void wait(task& work, task_group_context& group, wait_context& pending,
          task_group_context& waiting) asm("__wrap_" WAIT);
void* allocate(small_object_pool*& pool, std::size_t bytes) asm("__wrap_" ALLOCATE);
void* allocate_in_task(small_object_pool*& pool, std::size_t bytes) asm("__wrap_" ALLOCATE IN_TASK);
void release(small_object_pool& pool, void* memory) asm("__wrap_" FREE);
void release_in_task(small_object_pool& pool, void* memory) asm("__wrap_" FREE IN_TASK);

namespace {

constexpr std::align_val_t task_alignment{128};

/// Hands a task over through an atomic, which the sanitizer does see.
class Handover : public task {
public:
    explicit Handover(task& work) { work_.store(&work); }

private:
    __attribute__((no_sanitize("thread"))) task* execute(execution_data& data) override {
        return take()->execute(data);
    }
    __attribute__((no_sanitize("thread"))) task* cancel(execution_data& data) override {
        return take()->cancel(data);
    }

    [[gnu::noinline]] task* take() {
        task* work = work_.load();
        ::operator delete (this, std::align_val_t{alignof(Handover)});
        return work;
    }

    std::atomic<task*> work_;
};

}  // namespace

void spawn(task& work, task_group_context& group) {
    real_spawn(*new Handover{work}, group);
}

void wait(task& work, task_group_context& group, wait_context& pending, task_group_context& waiting) {
    real_wait(work, group, pending, waiting);
    // It touches the counter that the last task has released.
    pending.reserve(0);
}

// The library's pools pass memory between threads unseen.
void* allocate(small_object_pool*& pool, std::size_t bytes) {
    return pool = static_cast<small_object_pool*>(::operator new(bytes, task_alignment));
}

void* allocate_in_task(small_object_pool*& pool, std::size_t bytes) {
    return allocate(pool, bytes);
}

void release(small_object_pool& /*pool*/, void* memory) {
    ::operator delete(memory, task_alignment);
}

void release_in_task(small_object_pool& pool, void* memory) {
    release(pool, memory);
}
