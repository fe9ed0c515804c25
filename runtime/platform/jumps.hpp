// `setjmp` and `longjmp`, without the system call that saves the signal mask.
#pragma once

#include <csetjmp>

#define LUAPP_SETJMP(place) _setjmp(place)
#define LUAPP_LONGJMP(place) _longjmp(place, 1)
