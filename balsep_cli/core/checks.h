/* `require` states an invariant. The checked build aborts if it is broken, and the plain build drops it. */
#if BALSEP_CHECKED
#include <stdio.h>
#include <stdlib.h>
#define require(holds, invariant) \
    ((holds) ? (void)0 \
             : (fprintf(stderr, "%s:%d: broken invariant: %s\n", __FILE__, __LINE__, invariant), abort()))
#else
/* `sizeof` does not evaluate the condition, yet keeps the compiler from warning that its terms are unused. */
#define require(holds, invariant) ((void)sizeof(holds), (void)(invariant))
#endif
