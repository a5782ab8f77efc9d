#include "fit/pad/pad.h"
#include "text/options/lookup.h"

#include <strings.h>

/* Wells, zones and boundaries, whose sections have names in them, belong to a mesh. */
bool FitPadTakes(const char *name)
{
  const ShaleOptionMatch match = ShaleOptionFind(SHALE_SIMULATOR, name);

  if (!strcasecmp(name, "-text_encoding") || !strcasecmp(name, "-max_file_size")) return true;
  return match.option && match.section->fixed && !strstr(match.section->options[1].name, "NAME") &&
         !FitElementReads(name);
}

PetscErrorCode FitPadFillPhysics(const ShaleArguments *arguments, const FitParameters *parameters,
                                 const double values[], ShaleInput input)
{
  PetscFunctionBeginUser;
  for (size_t f = 0; f < arguments->folder_count; f++)
    PetscCall(ShaleInputAddFolder(input, arguments->folders[f]));
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (FitPadTakes(a->name)) PetscCall(ShaleInputSetOption(input, a->name, a->value));
  for (int i = 0; i < parameters->count; i++)
    if (FitPadTakes(parameters->items[i].name))
      PetscCall(ShaleInputSetParameter(input, parameters->items[i].name, values[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}
