/* An Excel workbook (.xlsx, ECMA-376): its list of sheets, and what their cells share. */
#pragma once
#include "text/workbook/strings.h"
#include "text/workbook/styles.h"

typedef struct {
  char name[128];
  char id[64];    /* by which the workbook refers to the part */
  char part[256]; /* "" for a sheet without cells, such as a chart */
  bool hidden;
} ShaleSheet;

typedef struct {
  ShalePackage package;
  size_t count, capacity;
  ShaleSheet *sheets;
  ShaleSharedStrings strings;
  ShaleStyles styles;
  bool from_1904;    /* dates count from 1904, as on older Macs */
  bool recalculates; /* it asks for its formulas to be calculated when it is opened */
} ShaleWorkbook;

/* Whether the bytes start as a workbook does. */
bool ShaleIsWorkbook(const void *bytes, size_t size);

/* The bytes must outlive the workbook, and limit caps what they unpack to. Close it also after a
   failure. */
bool ShaleWorkbookOpen(const char *name, const void *bytes, size_t size, size_t limit,
                       ShaleWorkbook *workbook, ShaleMessage *message);
void ShaleWorkbookClose(ShaleWorkbook *workbook);
