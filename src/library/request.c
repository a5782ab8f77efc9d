#include "library/request.h"
#include "case/geometry.h"
#include "text/options/lookup.h"

#include <strings.h>

static bool IsTwoGrids(const char *name)
{
  return strncasecmp(name, "-twogrid_", 9) == 0;
}

/* The paper's coarse grid would otherwise stay, and make the fast preset slow. */
static void DropReplacedPresets(ShaleArguments *arguments)
{
  const char *last = ShaleArgumentsValue(arguments, "-twogrid_preset");
  bool dropping = false;

  for (size_t i = 0; last && i < arguments->count;) {
    const ShaleArgument *argument = &arguments->items[i];

    if (argument->value && strcasecmp(argument->name, "-twogrid_preset") == 0)
      dropping = strcasecmp(argument->value, last) != 0;
    else if (!IsTwoGrids(argument->name)) dropping = false;
    if (dropping) ShaleArgumentsRemove(arguments, i);
    else i++;
  }
}

static void DropReplacedMesh(ShaleArguments *arguments)
{
  const ShaleArgument *mesh = ShaleArgumentsFind(arguments, "-mesh"), *geometry = NULL;
  size_t end;
  bool mesh_wins;

  for (size_t i = 0; i < arguments->count; i++)
    if (ShaleDescribesGeometry(&arguments->items[i]) &&
        &arguments->items[i] == ShaleArgumentsFind(arguments, arguments->items[i].name))
      geometry = &arguments->items[i];
  if (!mesh || !geometry || mesh->origin == geometry->origin || !mesh->value ||
      strcasecmp(mesh->value, "none") == 0)
    return;
  mesh_wins = mesh > geometry;
  end = (size_t)((mesh_wins ? mesh : geometry) - arguments->items);
  for (size_t i = end; i-- > 0;) {
    const char *name = arguments->items[i].name;

    if (mesh_wins ? ShaleOptionFind(SHALE_GEOMETRY, name).option &&
                        !ShaleOptionFind(SHALE_SIMULATOR, name).option
                  : !strcasecmp(name, "-mesh") || !strcasecmp(name, "-mesh_length_unit"))
      ShaleArgumentsRemove(arguments, i);
  }
}

void ShaleDropReplaced(ShaleArguments *arguments)
{
  DropReplacedPresets(arguments);
  DropReplacedMesh(arguments);
}

/* Keeps the list short over many reruns. Of the two-grid's options the later place counts, since a
   preset takes back those next to it. */
static void DropOverridden(ShaleArguments *arguments)
{
  for (size_t later = arguments->count; later-- > 0;)
    for (size_t i = later; i-- > 0;) {
      ShaleArgument *old = &arguments->items[i], *new = &arguments->items[later];
      const ShaleArgument swapped = *old;

      if (strcasecmp(old->name, new->name) != 0) continue;
      if (!IsTwoGrids(old->name)) {
        *old = *new;
        *new = swapped;
      }
      ShaleArgumentsRemove(arguments, IsTwoGrids(swapped.name) ? i : later);
      break;
    }
}

static void AddFolders(ShaleArguments *arguments, const ShaleArguments *from)
{
  for (size_t i = 0; i < from->folder_count; i++)
    ShaleArgumentsAddFolder(arguments, from->folders[i]);
}

/* Leaves unread options marked as unread, for -options_left and the check of spelling. */
static PetscErrorCode CopyGlobal(ShaleArguments *arguments)
{
  char *all, **names, **values, name[1024];
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetAll(NULL, &all));
  for (char *rest = all, *word; (word = strsep(&rest, " "));) {
    PetscBool used = PETSC_FALSE;
    const char *value;

    if (ShaleIsOptionName(word)) PetscCall(PetscOptionsUsed(NULL, word + 1, &used));
    if (used) PetscCall(PetscOptionsFindPair(NULL, NULL, word, &value, &used));
    if (used) ShaleArgumentsAdd(arguments, word, value);
  }
  PetscCall(PetscFree(all));
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt i = 0; i < count; i++) {
    PetscCall(PetscSNPrintf(name, sizeof name, "-%s", names[i]));
    ShaleArgumentsAdd(arguments, name, values[i]);
  }
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc keeps no record of the options files that it read, but it keeps the command line. */
static PetscErrorCode FindFolders(ShaleArguments *arguments)
{
  char **words;
  int count;

  PetscFunctionBeginUser;
  PetscCall(PetscGetArgs(&count, &words));
  for (int i = 1; i + 1 < count; i++) {
    ShaleMessage ignored = {""};
    ShaleArguments file;

    if (strncasecmp(words[i], "-options_file", 13) != 0 ||
        !ShaleArgumentsExpand(3, &words[i - 1], &file, &ignored))
      continue;
    AddFolders(arguments, &file);
    ShaleArgumentsDestroy(&file);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRequestInitGlobal(const ShaleArguments *arguments, ShaleRequest *request)
{
  PetscFunctionBeginUser;
  *request = (ShaleRequest){.shared = !arguments, .always_writes = true};
  PetscCall(CopyGlobal(&request->arguments));
  if (arguments) AddFolders(&request->arguments, arguments);
  else PetscCall(FindFolders(&request->arguments));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rerun starts from time 0, so it does not inherit the wish to start from a checkpoint. */
static void Inherit(const ShaleRequest *earlier, ShaleRequest *request)
{
  for (size_t i = 0; i < earlier->arguments.count; i++) {
    const ShaleArgument *argument = &earlier->arguments.items[i];

    if (strcasecmp(argument->name, "-restart") != 0 && strcasecmp(argument->name, "-resume") != 0)
      ShaleArgumentsAdd(&request->arguments, argument->name, argument->value);
  }
  AddFolders(&request->arguments, &earlier->arguments);
  request->shared = earlier->shared;
  request->always_writes = earlier->always_writes;
}

PetscErrorCode ShaleRequestInit(MPI_Comm comm, const ShaleRequest *earlier, const char *text,
                                ShaleRequest *request)
{
  ShaleArguments *arguments = &request->arguments;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  *request = (ShaleRequest){0};
  if (earlier) Inherit(earlier, request);
  else ShaleArgumentsAdd(arguments, "-quiet", NULL);
  ShaleArgumentsAddText(arguments, text ? text : "", &message);
  PetscCall(ShaleRaise(comm, &message));
  ShaleDropReplaced(arguments);
  DropOverridden(arguments);
  PetscCall(PetscOptionsCreate(&request->database));
  for (size_t i = 0; i < arguments->count; i++)
    PetscCall(PetscOptionsSetValue(request->database, arguments->items[i].name,
                                   arguments->items[i].value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRequestClear(ShaleRequest *request)
{
  PetscFunctionBeginUser;
  ShaleArgumentsDestroy(&request->arguments);
  PetscCall(PetscOptionsDestroy(&request->database));
  PetscFunctionReturn(PETSC_SUCCESS);
}
