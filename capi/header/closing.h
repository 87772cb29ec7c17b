#ifdef __cplusplus
}
#endif

#include "qic_inline.h"

#endif
