#include "library/unused.h"

#include <strings.h>

typedef struct {
  bool idle;
  const char *starts; /* of the names in the table of options, between bars */
  const char *when;
} Rule;

static bool Given(const ShaleCase *description, const char *name)
{
  return ShaleOptionsGiven(&description->options, name);
}

/* Of the options that start with the prefix, each gets the first rule that holds for it. */
static void Apply(const ShaleCase *description, const char *prefix, size_t count,
                  const Rule rules[])
{
  const ShaleOptions *options = &description->options;

  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    if (!s->given || !s->option || !ShaleSettingStartsWith(s, prefix)) continue;
    const ShaleSetting declared = {.name = (char *)s->option->name};
    const char *gap = strstr(declared.name, "NAME_");
    const Rule *rule = rules;

    /* The prefix of well a is also the start of the options of well a_b. */
    if (prefix[1] && (!gap || strlen(s->name) != strlen(prefix) + strlen(gap + 5))) continue;
    while (rule < rules + count && !(rule->idle && ShaleSettingStartsWith(&declared, rule->starts)))
      rule++;
    if (rule < rules + count)
      ShaleWarn(description->notices, "option_unused", "%s has no effect %s", s->name, rule->when);
  }
}

static void ReviewMaterials(const ShaleCase *c, const ShaleMesh *mesh)
{
  const ShaleFluid *fluid = &c->physics.fluid;
  const bool constant = fluid->kind == SHALE_FLUID_CONSTANT;
  const bool cubic = fluid->kind == SHALE_FLUID_PENG_ROBINSON;
  const Rule rules[] = {
      {mesh->dim == 3, "-thickness", "on a 3D mesh"},
      {mesh->dim == 2 && !c->mesh.made && !Given(c, "grid_file"), "-z_axis", "on a 2D mesh"},
      {!mesh->fracture_size, "-contrast|-fracture_|-transfer_", "on a mesh without fractures"},
      {constant, "-temperature|-gas_constant|-gas_molar|-langmuir_|-kerogen_|-diffusion",
       "with -fluid constant"},
      {!cubic, "-gas_critical_|-gas_acentric_|-gas_viscosity_", "without -fluid peng_robinson"},
      {fluid->viscosity_model != SHALE_VISCOSITY_JOSSI, "-gas_critical_density",
       "without -gas_viscosity_model jossi"},
      {!Given(c, "gas_table"), "-gas_table_", "without -gas_table"},
      {!Given(c, "langmuir_volume"), "-rock_density", "without -langmuir_volume"},
      {Given(c, "langmuir_volume"), "-kerogen_solid_", "with -langmuir_volume"},
      {c->physics.water_saturation == 0, "-water_compressibility", "without -water_saturation"},
      {!Given(c, "grid_file"), "-grid_", "without -grid_file"},
      {!c->rock.heterogeneous, "-heterogeneity_", "without -heterogeneity"}};

  Apply(c, "-", sizeof rules / sizeof *rules, rules);
}

static void ReviewRun(const ShaleCase *c)
{
  const ShaleTimeCase *time = &c->time;
  const Rule rules[] = {
      {time->scheme->steady, "-time_step|-time_tol|-time_res|-time_rep|-time_order|-mass",
       "with -scheme steady"},
      {time->steps > 0, "-time_step_|-time_resolve_rows", "on equal steps; add -time_steps 0"},
      {!time->scheme->conservative, "-time_order", "without -scheme conservative"},
      {time->scheme->iteration == SHALE_ITERATION_NONE, "-nonlinear_",
       "with a scheme that solves once in each step"},
      {!Given(c, "schedule"), "-schedule_|-start_date|-date_order", "without -schedule"},
      {!c->output.probe_count, "-probe_points", "without -probe_line"}};

  Apply(c, "-", sizeof rules / sizeof *rules, rules);
}

/* A case's file often has a control that -schedule is meant to replace, so this is only a note. */
static void NoteOverridden(const ShaleCase *c, const ShaleWellCase *well)
{
  char rate[sizeof well->place.prefix + 8];
  bool limits = false;

  if (!Given(c, "schedule") || !well->schedule.controls->line) return;
  for (size_t i = 0; i < well->schedule.count; i++)
    limits = limits || well->schedule.controls[i].kind == SHALE_CONTROL_RATE;
  (void)snprintf(rate, sizeof rate, "%srate", well->place.prefix);
  if (Given(c, rate + 1))
    ShaleNote(c->notices, "%s has no effect: -schedule starts at time 0", rate);
  if (well->pressure_given && !limits)
    ShaleNote(c->notices, "%spressure has no effect: -schedule starts at time 0",
              well->place.prefix);
}

/* A caller that gives schedules in memory may use the pipes itself, as the fit does. */
static void ReviewWell(const ShaleCase *c, const ShaleWellCase *well,
                       const struct ShaleInput *input)
{
  const char *control = ShaleArgumentsValue(&input->arguments, "-schedule_control");
  bool pipes = input->schedule_count || (control && !strcasecmp(control, "wellhead"));

  for (size_t i = 0; i < well->schedule.count; i++)
    pipes = pipes || well->schedule.controls[i].head_pressure > 0;
  NoteOverridden(c, well);
  const Rule rules[] = {
      {!pipes,
       "-well_NAME_depth|-well_NAME_measured_|-well_NAME_casing_|-well_NAME_tubing_|"
       "-well_NAME_roughness|-well_NAME_head_temperature|-well_NAME_water_",
       "without a pressure at the wellhead"}};

  Apply(c, well->place.prefix, sizeof rules / sizeof *rules, rules);
}

void ShaleWarnOfIneffective(const ShaleCase *description, const struct ShaleInput *input,
                            const ShaleMesh *mesh)
{
  ReviewMaterials(description, mesh);
  ReviewRun(description);
  for (int w = 0; w < description->well_count; w++)
    ReviewWell(description, &description->wells[w], input);
}
