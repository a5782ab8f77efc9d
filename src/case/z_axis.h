#pragma once

/* Which way the mesh's z grows, in the order of the words of -z_axis. */
typedef enum { SHALE_Z_UNSTATED = -1, SHALE_Z_ELEVATION, SHALE_Z_DEPTH } ShaleZAxis;
