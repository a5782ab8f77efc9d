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

void ShaleDropMeshOptions(ShaleArguments *arguments, size_t end, bool file, bool geometry)
{
  for (size_t i = end; i-- > 0;) {
    const char *name = arguments->items[i].name;

    if ((file && (!strcasecmp(name, "-mesh") || !strcasecmp(name, "-mesh_length_unit"))) ||
        (geometry && ShaleOptionFind(SHALE_GEOMETRY, name).option &&
         !ShaleOptionFind(SHALE_SIMULATOR, name).option))
      ShaleArgumentsRemove(arguments, i);
  }
}

static void DropReplacedMesh(ShaleArguments *arguments)
{
  const ShaleArgument *mesh = ShaleArgumentsFind(arguments, "-mesh"), *geometry = NULL;

  for (size_t i = 0; mesh && i < arguments->count; i++)
    if (ShaleDescribesGeometry(&arguments->items[i]) &&
        &arguments->items[i] == ShaleArgumentsFind(arguments, arguments->items[i].name))
      geometry = &arguments->items[i];
  if (!mesh || !geometry || mesh->origin == geometry->origin || !mesh->value ||
      strcasecmp(mesh->value, "none") == 0)
    return;
  ShaleDropMeshOptions(arguments, (size_t)(PetscMax(mesh, geometry) - arguments->items),
                       mesh<geometry, mesh> geometry);
}

void ShaleDropReplaced(ShaleArguments *arguments)
{
  DropReplacedPresets(arguments);
  DropReplacedMesh(arguments);
}

/* Keeps the list short over many reruns. Of the two-grid's options the later place counts, since a
   preset takes back those next to it. */
void ShaleDropOverridden(ShaleArguments *arguments)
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
  PetscCall(CopyGlobal(&request->input.arguments));
  if (arguments) AddFolders(&request->input.arguments, arguments);
  else PetscCall(FindFolders(&request->input.arguments));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ShaleInputInherit(const struct ShaleInput *input, struct ShaleInput *copy)
{
  ShaleInputCopy(input, copy);
  for (size_t i = copy->arguments.count; i-- > 0;) {
    const char *name = copy->arguments.items[i].name;

    copy->arguments.items[i].origin = 0;
    if (!strcasecmp(name, "-restart") || !strcasecmp(name, "-resume"))
      ShaleArgumentsRemove(&copy->arguments, i);
  }
}

bool ShaleInputAddText(struct ShaleInput *input, const char *text, ShaleMessage *message)
{
  const size_t first = input->arguments.count;

  if (!ShaleArgumentsAddText(&input->arguments, text, message)) {
    while (input->arguments.count > first)
      ShaleArgumentsRemove(&input->arguments, input->arguments.count - 1);
    return false;
  }
  ShaleInputYield(input, first);
  return true;
}

PetscErrorCode ShaleRequestInit(MPI_Comm comm, const ShaleRequest *earlier,
                                const struct ShaleInput *input, const char *text,
                                ShaleRequest *request)
{
  ShaleArguments *arguments = &request->input.arguments;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  *request = (ShaleRequest){.shared = earlier && earlier->shared,
                            .always_writes = earlier && earlier->always_writes};
  if (input) ShaleInputCopy(input, &request->input);
  else if (earlier) ShaleInputInherit(&earlier->input, &request->input);
  if (text) (void)ShaleInputAddText(&request->input, text, &message);
  PetscCall(ShaleRaise(comm, &message));
  ShaleDropReplaced(arguments);
  ShaleDropOverridden(arguments);
  PetscCall(PetscOptionsCreate(&request->database));
  if (!request->always_writes) PetscCall(PetscOptionsSetValue(request->database, "-quiet", NULL));
  for (size_t i = 0; i < arguments->count; i++)
    PetscCall(PetscOptionsSetValue(request->database, arguments->items[i].name,
                                   arguments->items[i].value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRequestClear(ShaleRequest *request)
{
  PetscFunctionBeginUser;
  ShaleInputClear(&request->input);
  PetscCall(PetscOptionsDestroy(&request->database));
  PetscFunctionReturn(PETSC_SUCCESS);
}
