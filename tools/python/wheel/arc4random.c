// All that Debian's libexpat wants of glibc 2.36: a few bytes to salt its hash tables.
#include <stdlib.h>
#include <unistd.h>

__attribute__((visibility("hidden"))) void arc4random_buf(void* buffer, size_t size) {
  if (getentropy(buffer, size) != 0) abort();  // As glibc's does.
}
