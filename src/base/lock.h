/* One program at a time writes in a folder. A lock ends with its process, however that ends. */
#pragma once
#include "text/message.h"

/* For a folder that exists. Waits a few seconds for another program to leave it. Within a process
   the locks on a folder are counted, and each needs its ShaleFolderUnlock. *lock is 0 after a
   failure, which ShaleFolderUnlock ignores. */
bool ShaleFolderLock(const char *folder, int *lock, ShaleMessage *message);
void ShaleFolderUnlock(int *lock);
