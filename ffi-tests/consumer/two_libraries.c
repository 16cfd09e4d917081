/* Links ricdft beside another Rust static library, which has its own copy of the runtime. */
#include "../check.h"

int other_catches_a_panic(void);

int main(void) {
    ricdft_plan *plan = plan_of(config_of(8, 4));
    CHECK(gives_ramp_bins(plan, RAMP) && other_catches_a_panic());
    ricdft_plan_free(plan);
    return 0;
}
