#include "text/workbook/workbook.h"

#include "text/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHEETS = 4096, PART_LENGTH = sizeof((ShaleSheet *)0)->part };

/* The parts that a list of relationships points to. */
typedef struct {
  ShaleWorkbook *workbook;
  char folder[PART_LENGTH]; /* that targets are relative to, with its closing slash */
  char main[PART_LENGTH], strings[PART_LENGTH], styles[PART_LENGTH];
} Links;

bool ShaleIsWorkbook(const void *bytes, size_t size)
{
  return size >= 4 && !memcmp(bytes, "PK\3\4", 4);
}

static bool IsTrue(const char **attributes, const char *name)
{
  const char *value = ShaleXmlAttribute(attributes, name);

  return !strcmp(value, "1") || !strcmp(value, "true");
}

static void Resolve(const Links *links, const char *target, char part[PART_LENGTH])
{
  const bool from_root = strchr("/\\", target[0]) || !strncmp(target, "..", 2);

  if (snprintf(part, PART_LENGTH, "%s%s", from_root ? "" : links->folder,
               target + strspn(target, "./\\")) >= PART_LENGTH)
    part[PART_LENGTH - 2] = '~';
  for (char *c = part; *c; c++)
    if (*c == '\\') *c = '/';
}

static bool StartLink(void *state, const char *element, const char **attributes)
{
  Links *links = state;
  const char *type = strrchr(ShaleXmlAttribute(attributes, "Type"), '/');
  const char *target = ShaleXmlAttribute(attributes, "Target");
  const char *id = ShaleXmlAttribute(attributes, "Id");

  if (strcmp(element, "Relationship") != 0 || !type) return true;
  if (!strcmp(type, "/officeDocument")) Resolve(links, target, links->main);
  if (!strcmp(type, "/sharedStrings")) Resolve(links, target, links->strings);
  if (!strcmp(type, "/styles")) Resolve(links, target, links->styles);
  if (strcmp(type, "/worksheet") != 0) return true;
  for (size_t i = 0; i < links->workbook->count; i++)
    if (!strcmp(links->workbook->sheets[i].id, id))
      Resolve(links, target, links->workbook->sheets[i].part);
  return true;
}

static bool StartIndex(void *state, const char *element, const char **attributes)
{
  ShaleWorkbook *workbook = state;
  ShaleSheet *sheet;

  if (!strcmp(element, "workbookPr")) workbook->from_1904 |= IsTrue(attributes, "date1904");
  if (!strcmp(element, "calcPr")) workbook->recalculates = IsTrue(attributes, "fullCalcOnLoad");
  if (strcmp(element, "sheet") != 0) return true;
  if (workbook->count == MOST_SHEETS)
    return ShaleFail(workbook->package.message, "%s has more than %d sheets",
                     workbook->package.name, MOST_SHEETS);
  if (!ShaleReserve(&workbook->sheets, &workbook->capacity, workbook->count, sizeof *sheet))
    return ShalePackageOutOfMemory(&workbook->package);
  sheet = &workbook->sheets[workbook->count++];
  *sheet = (ShaleSheet){.hidden = strcasestr(ShaleXmlAttribute(attributes, "state"), "hidden")};
  (void)snprintf(sheet->name, sizeof sheet->name, "%s", ShaleXmlAttribute(attributes, "name"));
  (void)snprintf(sheet->id, sizeof sheet->id, "%s", ShaleXmlAttribute(attributes, "id"));
  return true;
}

static bool FindMainPart(ShalePackage *package, Links *links)
{
  if (ShalePackageHas(package, "_rels/.rels") &&
      !ShalePackageParse(package, "_rels/.rels", &(ShaleXmlHandlers){.start = StartLink}, links))
    return false;
  if (strstr(links->main, ".bin") || (!links->main[0] && ShalePackageHas(package, "content.xml")))
    return ShaleFail(package->message, "%s is %s; save it as .xlsx or CSV", package->name,
                     links->main[0] ? "a binary workbook (.xlsb)" : "an OpenDocument file (.ods)");
  return links->main[0] ||
         ShaleFail(package->message, "%s is a zip archive, not a workbook; unpack it",
                   package->name);
}

bool ShaleWorkbookOpen(const char *name, const void *bytes, size_t size, size_t limit,
                       ShaleWorkbook *workbook, ShaleMessage *message)
{
  ShalePackage *package = &workbook->package;
  Links links = {.workbook = workbook};
  char relationships[2 * PART_LENGTH + 16];
  const char *file;

  *workbook = (ShaleWorkbook){0};
  if (!ShalePackageOpen(name, bytes, size, limit, package, message) ||
      !FindMainPart(package, &links) ||
      !ShalePackageParse(package, links.main, &(ShaleXmlHandlers){.start = StartIndex}, workbook))
    return false;
  if (!workbook->count) return ShaleFail(message, "%s is an Office file without sheets", name);
  file = strrchr(links.main, '/') ? strrchr(links.main, '/') + 1 : links.main;
  memcpy(links.folder, links.main, (size_t)(file - links.main));
  (void)snprintf(relationships, sizeof relationships, "%s_rels/%s.rels", links.folder, file);
  /* Some programs list a part for shared strings and, having none, do not write it. */
  return ShalePackageParse(package, relationships, &(ShaleXmlHandlers){.start = StartLink},
                           &links) &&
         (!ShalePackageHas(package, links.strings) ||
          ShaleSharedStringsRead(package, links.strings, &workbook->strings)) &&
         (!links.styles[0] || ShaleStylesRead(package, links.styles, &workbook->styles));
}

void ShaleWorkbookClose(ShaleWorkbook *workbook)
{
  ShalePackageClose(&workbook->package);
  ShaleSharedStringsDestroy(&workbook->strings);
  free(workbook->styles.items);
  free(workbook->sheets);
  *workbook = (ShaleWorkbook){0};
}
