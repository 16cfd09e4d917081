/* The header alone, as C or C++, and beside the names that other headers claim. */
#ifdef CLASHING_MACROS
#define Complex 0
#define None 0L
#endif
#ifdef COMPLEX_FIRST
#include <complex.h>
#endif

#include "ricdft.h"

#ifdef COMPLEX_LAST
#include <complex.h>
#endif

int main(void) { return ricdft_output_len(NULL) != 0; }
