#include "text/options/table.h"

#include <math.h>
#include <stddef.h>

// clang-format off
#define ANY          {.low = -INFINITY, .high = INFINITY}
#define POSITIVE     {.high = INFINITY, .above_low = true}
#define NOT_NEGATIVE {.high = INFINITY}
#define ABSOLUTE     {.high = INFINITY, .above_low = true, .gas_only = true}
#define SHARE        {.high = 1, .above_low = true}
#define FROM(a, b)   {.low = (a), .high = (b)}
#define SIZE         FROM(1e-18, 1e18)

/* Each ends with the default, the help, and any further fields of ShaleOption by name. */
#define NUMBER(n, d, r, f, ...) {.name = (n), .dimension = SHALE_##d, .range = r, .fallback = (f), .help = __VA_ARGS__} // NOLINT
#define WHOLE(n, a, b, f, ...)  {.name = (n), .kind = SHALE_VALUE_WHOLE, .range = FROM(a, b), .form = "N", .fallback = (f), .help = __VA_ARGS__}
#define CHOICE(n, w, f, ...)    {.name = (n), .kind = SHALE_VALUE_CHOICE, .form = (w), .fallback = (f), .help = __VA_ARGS__}
#define FLAG(n, f, ...)         {.name = (n), .kind = SHALE_VALUE_FLAG, .form = "", .fallback = (f), .help = __VA_ARGS__}
#define UNIT(n, ...)            {.name = (n), .kind = SHALE_VALUE_LENGTH_UNIT, .range = FROM(1e-12, 1e12), .form = "UNIT", .help = __VA_ARGS__}
#define TEXT(n, w, ...)         {.name = (n), .kind = SHALE_VALUE_TEXT, .form = (w), .help = __VA_ARGS__}
#define BOX "x0,x1,y0,y1[,z0,z1]"

static const ShaleOption mesher_files[] = {
  TEXT("-o", "FILE", "the mesh to write"),
  FLAG("-for_simulator", NULL, "as shaleflow calls it: plain lengths in metres, a coarse mesh, and cleaning whatever the size"),
  NUMBER("-reach", LENGTH, POSITIVE, NULL, "as -margin, but along all axes: how far the simulator's run can drain"),
  {0}};

static const ShaleOption domain[] = {
  TEXT("-fractures", "FILE", "a table, workbook, GIS layer, or RMS, ZMAP, FracMan or dfnWorks file"),
  NUMBER("-domain", LENGTH, ANY, NULL, "the box [the file's, or around the fractures]", .form = BOX),
  NUMBER("-margin", LENGTH, NOT_NEGATIVE, NULL, "without a box: room in x and y around the fractures and the stages"),
  NUMBER("-outline", LENGTH, ANY, NULL, "or a polygon; a ring that returns to its start may be followed by holes", .form = "x0,y0,x1,y1,..."),
  TEXT("-outline_names", "NAME,...", "a group for each of its edges [outline, holes]"),
  TEXT("-outline_file", "FILE", "or that polygon from a table or a GIS layer"),
  TEXT("-outline_column", "NAME", "its column or property with the edges' names [as for sets]"),
  TEXT("-outline_columns", "A,B,...", "names for its columns, such as x,y,skip"),
  TEXT("-outline_layer", "NAME", "its layer, in a GeoPackage"),
  TEXT("-outline_sheet", "NAME", "its sheet, in a workbook"),
  NUMBER("-outline_z", LENGTH, ANY, NULL, "extrudes the polygon to a 3D domain", .form = "z0,z1"),
  UNIT("-length_unit", "of the coordinates, such as ft or 0.05m [m]"),
  NUMBER("-size", LENGTH, SIZE, NULL, "element size [for about 10,000 vertices]"),
  NUMBER("-size_fracture", LENGTH, SIZE, NULL, "size on fractures [-size]"),
  NUMBER("-wells_at", LENGTH, ANY, NULL, "points or paths of wells, with ; between wells: each gets vertices where it meets fractures", .form = "x,y[,z],...[;...]"),
  NUMBER("-size_well", LENGTH, SIZE, NULL, "size where a well meets a fracture"),
  NUMBER("-size_tips", LENGTH, SIZE, NULL, "size at the fractures' ends; in 3D along their rims"),
  NUMBER("-fine_lines", LENGTH, ANY, NULL, "lines, or points, to refine towards", .form = "x0,y0[,z0],x1,y1[,z1],..."),
  NUMBER("-size_lines", LENGTH, SIZE, NULL, "size on those"),
  NUMBER("-size_min", LENGTH, SIZE, NULL, "least size in gaps between traces [finest size / 4]"),
  NUMBER("-growth", NUMBER, FROM(0.01, 2), "0.3", "size gained per unit of distance"),
  NUMBER("-size_factor", NUMBER, FROM(0.01, 100), "1", "multiplies all sizes and the growth"),
  NUMBER("-snap", LENGTH, NOT_NEGATIVE, NULL, "cleaning tolerance [in 2D, finest size / 10]"),
  TEXT("-auxiliary", "FILE", "lines or polygons to follow that are not fractures"),
  TEXT("-auxiliary_layer", "NAME", "its layer, in a GeoPackage"),
  TEXT("-auxiliary_sheet", "NAME", "its sheet, in a workbook"),
  NUMBER("-auxiliary_boxes", LENGTH, ANY, NULL, "boxes to follow", .form = BOX ",..."),
  {0}};

static const ShaleOption reading[] = {
  CHOICE("-layout", "segments|polylines|points|polygons|ellipses", NULL, "what a row holds [detected]"),
  TEXT("-columns", "A,B,...", "names for the columns, such as id,x0,y0,x1,y1,skip,set"),
  TEXT("-id_column", "NAME", "the column that groups points"),
  TEXT("-part_column", "NAME|none", "the column that parts one feature's lines"),
  TEXT("-set_column", "NAME|none", "the column or property with the set"),
  TEXT("-aperture_column", "NAME|none", "the column or property with the aperture"),
  UNIT("-aperture_unit", "of that column [its header's, or the coordinates']"),
  TEXT("-permeability_column", "NAME|none", "the column or property with the permeability"),
  TEXT("-permeability_unit", "UNIT", "of that column, such as mD [its header's, or m2]"),
  CHOICE("-angle_unit", "degrees|radians", NULL, "of dips and strikes in a table [detected]"),
  WHOLE("-disc_corners", 3, 2000, NULL, "of the polygon for a disc or an ellipse [the file's, or 16]"),
  CHOICE("-z_axis", "elevation|depth", NULL, "whether z grows upwards or downwards [by its column's name]"),
  TEXT("-layer", "NAME", "of a GeoPackage [the only one with lines]"),
  TEXT("-fractures_sheet", "NAME", "of a workbook [the one with coordinates]"),
  TEXT("-crs", "EPSG:CODE|FILE.prj|none", "the coordinate system of the file [its own]"),
  TEXT("-target_crs", "EPSG:CODE|FILE.prj", "that of the mesh [the file's, or a local one in metres]"),
  {0}};

static const ShaleOption sets[] = {
  NUMBER("-set_NAME_size", LENGTH, SIZE, NULL, "element size on the set [-size_fracture]"),
  NUMBER("-set_NAME_aperture", LENGTH, SIZE, NULL, "aperture of those fractures that have none"),
  WHOLE("-set_NAME_count", 0, 1e15, NULL, "generate so many at random"),
  NUMBER("-set_NAME_length", LENGTH, ANY, NULL, "their length", .form = "L|MIN,MAX"),
  CHOICE("-set_NAME_law", "power|lognormal|uniform", "power", "of the length"),
  NUMBER("-set_NAME_exponent", NUMBER, FROM(0, 10), "2", "the power law's density is length^-A", .form = "A"),
  NUMBER("-set_NAME_strike", NUMBER, ANY, NULL, "clockwise from +y, taken in turn [any]", .form = "DEG,..."),
  NUMBER("-set_NAME_dip", NUMBER, ANY, "90", "in 3D, taken in turn", .form = "DEG,..."),
  NUMBER("-set_NAME_spread", NUMBER, FROM(0, 360), "0", "standard deviation of strike and dip", .form = "DEG"),
  NUMBER("-set_NAME_height", LENGTH, SIZE, NULL, "in 3D, down the dip [the length]"),
  WHOLE("-seed", 0, 1e15, "1", "of the random sets"),
  {0}};

static const ShaleOption stages[] = {
  WHOLE("-stages", 0, 1e15, NULL, "fractures across the well, evenly spaced"),
  NUMBER("-stage_path", LENGTH, ANY, NULL, "from the first to the last", .form = "x0,y0[,z0],x1,y1[,z1]"),
  NUMBER("-stage_half_length", LENGTH, SIZE, NULL, "from the well to a tip"),
  NUMBER("-stage_height", LENGTH, SIZE, NULL, "in 3D [the domain's]"),
  TEXT("-stage_table", "FILE", "or stages of any wells, as high as the domain: x0, y0, x1, y1 and perhaps set"),
  {0}};

static const ShaleOption mesher_limits[] = {
  NUMBER("-max_traces", NUMBER, FROM(1, 1e9), NULL, "the most fractures [2e6]"),
  {0}};

static const ShaleOption mesh[] = {
  TEXT("-mesh", "FILE", "a Gmsh mesh, or one saved by -mesh_save"),
  NUMBER("-accuracy", NUMBER, SHARE, NULL, "the error allowed in each well's results, such as 1%; chooses mesh and steps [1% without -mesh]"),
  WHOLE("-mesh_refine", 0, 1e9, "0", "uniform refinements, in parallel"),
  TEXT("-mesh_fractures", "GROUPS", "the groups that are fractures: names, globs, tags or none"),
  UNIT("-mesh_length_unit", "of the mesh's coordinates, such as ft [the file's, or m]"),
  CHOICE("-z_axis", "elevation|depth", NULL, "whether the mesh's z grows upwards or downwards, for surveys and grids [guessed]"),
  TEXT("-mesh_save", "FILE", "write the refined mesh as HDF5"),
  {0}};

static const ShaleOption files[] = {
  TEXT("-options_file", "FILE", "more options, plain or in YAML"),
  TEXT("-text_encoding", "NAME", "of text files, such as cp1251 [detected]"),
  CHOICE("-decimal_mark", "point|comma", NULL, "of the numbers in tables [settled by the rows]", .changeable = true),
  NUMBER("-max_file_size", BYTES, SIZE, NULL, "the limit on an input file, such as 4GB"),
  NUMBER("-max_elements", NUMBER, SIZE, NULL, "the limit on the mesh's elements"),
  {0}};

static const ShaleOption fluid[] = {
  CHOICE("-fluid", "ideal|peng_robinson|table|constant|correlation", "ideal", "the equation of state"),
  NUMBER("-initial_pressure", PRESSURE, ABSOLUTE, "20MPa", "the pressure everywhere at time 0"),
  NUMBER("-temperature", TEMPERATURE, POSITIVE, "323", "of the reservoir"),
  NUMBER("-gas_constant", NUMBER, POSITIVE, "8.31", "R in J/(mol K); 8.314462618 for a real gas"),
  NUMBER("-z_factor", NUMBER, POSITIVE, "1", "Z of the ideal gas"),
  NUMBER("-viscosity", VISCOSITY, POSITIVE, "1e-5", "of the ideal gas or the constant fluid"),
  NUMBER("-fluid_density", CONCENTRATION, POSITIVE, "1", "of the constant fluid; at 1, amounts are volumes"),
  NUMBER("-gas_molar_mass", MOLAR_MASS, POSITIVE, "0.016043", "for peng_robinson and Knudsen slip"),
  NUMBER("-gas_critical_temperature", TEMPERATURE, POSITIVE, "190.564", "for peng_robinson"),
  NUMBER("-gas_critical_pressure", PRESSURE, POSITIVE, "4.5992MPa", "for peng_robinson"),
  NUMBER("-gas_acentric_factor", NUMBER, ANY, "0.0114", "for peng_robinson"),
  CHOICE("-gas_viscosity_model", "lee|jossi", "lee", "the correlation, for peng_robinson"),
  NUMBER("-gas_critical_density", CONCENTRATION, POSITIVE, "10139", "for jossi"),
  NUMBER("-gas_gravity", NUMBER, FROM(0.5, 1.5), NULL, "of the whole gas, with air as 1; implies -fluid correlation"),
  NUMBER("-gas_co2", NUMBER, FROM(0, 0.6), "0", "its mole fraction of carbon dioxide, such as 0.03 or 3%"),
  NUMBER("-gas_n2", NUMBER, FROM(0, 0.6), "0", "of nitrogen"),
  NUMBER("-gas_h2s", NUMBER, FROM(0, 0.6), "0", "of hydrogen sulphide"),
  TEXT("-gas_table", "FILE", "pressure, Z and viscosity; implies -fluid table"),
  TEXT("-gas_table_sheet", "SHEET", "of a workbook, by name or number [found by its columns]", .changeable = true),
  TEXT("-gas_table_columns", "ROLE=NAME,...", "chooses the columns pressure, z, bg, eg and viscosity", .changeable = true),
  CHOICE("-gas_table_units", "field|metric|lab|si", NULL, "of PVDG [the deck's, or by its values]", .changeable = true),
  WHOLE("-gas_table_region", 1, 1e6, NULL, "which of PVDG's tables to read [the first]", .changeable = true),
  {0}};

static const ShaleOption matrix[] = {
  NUMBER("-matrix_permeability", PERMEABILITY, POSITIVE, "1e-20", "one value, or one for each axis"),
  NUMBER("-matrix_porosity", NUMBER, SHARE, "0.02", "pore volume over bulk volume"),
  NUMBER("-water_saturation", NUMBER, FROM(0, 0.99), "0", "the share of those pores that immobile water fills"),
  NUMBER("-water_compressibility", PER_PRESSURE, NOT_NEGATIVE, "0", "of that water, such as 3e-6/psi"),
  NUMBER("-thickness", LENGTH, POSITIVE, "1", "of a 2D model"),
  NUMBER("-matrix_compressibility", PER_PRESSURE, NOT_NEGATIVE, "0", "of the pores"),
  NUMBER("-matrix_permeability_modulus", PER_PRESSURE, NOT_NEGATIVE, "0", "gamma in the factor exp(-gamma (p_i - p))"),
  NUMBER("-klinkenberg_pressure", PRESSURE, NOT_NEGATIVE, "0", "b in the slip factor 1 + b / p"),
  NUMBER("-pore_radius", LENGTH, NOT_NEGATIVE, "0", "turns on Knudsen slip instead"),
  {0}};

static const ShaleOption sorption[] = {
  NUMBER("-langmuir_pressure", PRESSURE, POSITIVE, "1MPa", "where half of the capacity is adsorbed"),
  NUMBER("-langmuir_volume", GAS_CONTENT, NOT_NEGATIVE, NULL, "capacity per mass of rock, such as 130scf/ton"),
  NUMBER("-rock_density", DENSITY, POSITIVE, "2500", "bulk density, for -langmuir_volume"),
  NUMBER("-adsorbed_density", DENSITY, FROM(100, 2000), NULL, "of the adsorbed phase, such as 0.37g/cc; with it that phase takes pore space"),
  NUMBER("-kerogen_capacity", CONCENTRATION, NOT_NEGATIVE, "25000", "per volume of kerogen, without -langmuir_volume"),
  NUMBER("-kerogen_solid_fraction", NUMBER, FROM(0, 1), "0.5", "kerogen's share of the solid"),
  NUMBER("-kerogen_pore_fraction", NUMBER, FROM(0, 1), "0.5", "kerogen's share of the pores"),
  NUMBER("-diffusion", DIFFUSIVITY, NOT_NEGATIVE, "1e-8", "the default of the next three"),
  NUMBER("-diffusion_kerogen", DIFFUSIVITY, NOT_NEGATIVE, NULL, "of free gas in the kerogen's pores"),
  NUMBER("-diffusion_inorganic", DIFFUSIVITY, NOT_NEGATIVE, NULL, "of free gas in the other pores"),
  NUMBER("-diffusion_surface", DIFFUSIVITY, NOT_NEGATIVE, NULL, "of adsorbed gas"),
  {0}};

static const ShaleOption varying[] = {
  TEXT("-grid_file", "FILE", "porosity and permeability on a grid"),
  TEXT("-grid_file_sheet", "SHEET", "of a workbook, by name or number [found by its columns]", .changeable = true),
  TEXT("-grid_file_columns", "ROLE=NAME,...", "chooses the columns x, y, z, i, j, k, porosity, permx, permy and permz", .changeable = true),
  WHOLE("-grid_cells", 1, 999999999, NULL, "nx,ny[,nz] of that grid, if its file does not say"),
  NUMBER("-grid_box", LENGTH, ANY, NULL, "where the grid lies [as its file says, or over the mesh]", .form = BOX),
  UNIT("-grid_length_unit", "of the grid's lengths [the file's, or m]"),
  TEXT("-grid_flip", "i,j,k", "the grid's axes that run the other way, such as j"),
  WHOLE("-grid_layer", 1, 999999999, NULL, "the layer of a 3D grid that a 2D mesh takes"),
  FLAG("-heterogeneity", "false", "multiply permeability and porosity by smooth random fields"),
  WHOLE("-heterogeneity_seed", 0, 1e9, "1", "of those fields"),
  NUMBER("-heterogeneity_length", LENGTH, POSITIVE, NULL, "their correlation length [a tenth of the domain]"),
  NUMBER("-heterogeneity_decades", NUMBER, NOT_NEGATIVE, "3", "of permeability, over six standard deviations"),
  NUMBER("-heterogeneity_porosity", NUMBER, FROM(0, 1), "0.5", "the largest relative change in porosity"),
  {0}};

static const ShaleOption fractures[] = {
  NUMBER("-contrast", NUMBER, POSITIVE, "1e9", "fracture over matrix permeability"),
  NUMBER("-fracture_permeability", PERMEABILITY, POSITIVE, NULL, "in place of -contrast"),
  NUMBER("-fracture_normal_permeability", PERMEABILITY, POSITIVE, NULL, "across fractures; with it pressure may jump there"),
  NUMBER("-fracture_aperture", LENGTH, POSITIVE, "1", "where the mesh gives none"),
  NUMBER("-fracture_porosity", NUMBER, SHARE, "0.2", "of what fills the fractures"),
  NUMBER("-fracture_compressibility", PER_PRESSURE, NOT_NEGATIVE, "0", "of the fractures' pores"),
  NUMBER("-fracture_permeability_modulus", PER_PRESSURE, NOT_NEGATIVE, "0", "gamma in the factor exp(-gamma (p_i - p))"),
  NUMBER("-transfer_coefficient", PER_LENGTH, POSITIVE, "1000", "of the flow between matrix and fracture"),
  {0}};

static const ShaleOption zones[] = {
  TEXT("-rocks", "NAME,...", "a later zone lies over an earlier one"),
  NUMBER("-rock_NAME_box", LENGTH, ANY, NULL, "the elements whose centre lies here", .form = BOX, .locates = true),
  TEXT("-rock_NAME_boxes", "FILE", "or in these boxes: a table of x0, x1, y0, y1[, z0, z1]", .locates = true),
  TEXT("-rock_NAME_group", "GROUPS", "or these groups of the mesh: names, globs or tags", .locates = true),
  CHOICE("-rock_NAME_kind", "matrix|fracture", NULL, "what it changes [what the group is; in a box, matrix]"),
  NUMBER("-rock_NAME_permeability", PERMEABILITY, POSITIVE, NULL, "one value, or in the matrix one for each axis"),
  NUMBER("-rock_NAME_normal_permeability", PERMEABILITY, POSITIVE, NULL, "across its fractures, which become faults"),
  NUMBER("-rock_NAME_porosity", NUMBER, SHARE, NULL, "of the zone"),
  NUMBER("-rock_NAME_aperture", LENGTH, POSITIVE, NULL, "makes it a zone of fractures"),
  NUMBER("-rock_NAME_opens", TIME, NOT_NEGATIVE, NULL, "from then on its fractures conduct, or its matrix has its permeability"),
  {0}};

static const ShaleOption boundaries[] = {
  TEXT("-boundaries", "NAME,...", "the open parts of the outer boundary; the rest is sealed"),
  NUMBER("-boundary_NAME_box", LENGTH, ANY, NULL, "the facets whose centre lies here", .form = BOX, .locates = true),
  TEXT("-boundary_NAME_group", "GROUPS", "or these groups of the mesh: names, globs or tags", .locates = true),
  NUMBER("-boundary_NAME_pressure", PRESSURE, ABSOLUTE, NULL, "held there"),
  TEXT("-boundary_NAME_table", "FILE", "or pressures at points, with any of the columns x, y and z"),
  TEXT("-boundary_NAME_table_sheet", "SHEET", "of a workbook, by name or number [found by its columns]", .changeable = true),
  TEXT("-boundary_NAME_table_columns", "ROLE=NAME,...", "chooses the columns x, y, z and pressure", .changeable = true),
  NUMBER("-boundary_NAME_gradient", PRESSURE_GRADIENT, ANY, NULL, "of that pressure, along each axis", .form = "gx,gy[,gz]"),
  NUMBER("-boundary_NAME_origin", LENGTH, ANY, NULL, "where the gradient adds nothing [0]", .form = "x,y[,z]"),
  NUMBER("-boundary_NAME_flux", FLUX, ANY, NULL, "or this flux into the matrix"),
  {0}};

static const ShaleOption wells[] = {
  TEXT("-wells", "NAME,...", "each needs a point, a path, a box or a group"),
  NUMBER("-well_NAME_point", LENGTH, ANY, NULL, "on a fracture, or anywhere if it drains the matrix", .form = "x,y[,z]", .locates = true),
  NUMBER("-well_NAME_path", LENGTH, ANY, NULL, "its corners, or a survey; it drains every fracture that it crosses", .form = "x,y[,z],...|FILE", .locates = true),
  NUMBER("-well_NAME_path_start", LENGTH, ANY, NULL, "where the survey's first station lies", .form = "x,y[,z]"),
  NUMBER("-well_NAME_path_interval", LENGTH, ANY, NULL, "the measured depths that are open to flow [all]", .form = "from,to"),
  NUMBER("-well_NAME_path_azimuth", NUMBER, FROM(-360, 360), NULL, "degrees from north (y) towards east (x), for a survey without"),
  UNIT("-well_NAME_path_unit", "of the survey's lengths, where it names none [m]"),
  TEXT("-well_NAME_path_sheet", "SHEET", "of a workbook, by name or number [found by its columns]", .changeable = true),
  TEXT("-well_NAME_path_columns", "ROLE=NAME,...", "chooses the columns md, inc, azi, x, y, z, tvd and others", .changeable = true),
  NUMBER("-well_NAME_box", LENGTH, ANY, NULL, "drains the fractures in it", .form = BOX, .locates = true),
  TEXT("-well_NAME_group", "GROUPS", "drains these groups of the mesh: names, globs or tags", .locates = true),
  CHOICE("-well_NAME_drains", "fractures|matrix|both", "fractures", "the matrix needs a point or a path"),
  NUMBER("-well_NAME_radius", LENGTH, POSITIVE, NULL, "for the well index [0.1 for a point or path]"),
  NUMBER("-well_NAME_skin", NUMBER, ANY, "0", "for the well index"),
  NUMBER("-well_NAME_permeability", PERMEABILITY, POSITIVE, "1e-15", "of the sink in a box or group without a radius"),
  NUMBER("-well_NAME_rate", RATE, ANY, NULL, "a rate to hold; a negative one injects", .changeable = true),
  NUMBER("-well_NAME_pressure", PRESSURE, ABSOLUTE, "5MPa", "to hold; with a rate its limit, by default 1 atm", .changeable = true),
  NUMBER("-well_NAME_head_pressure", PRESSURE, POSITIVE, NULL, "the same at the wellhead, through the pipes below", .changeable = true),
  FLAG("-well_NAME_never_inject", "false", "close the well while its pressure is above the fractures'", .changeable = true),
  NUMBER("-well_NAME_depth", LENGTH, FROM(1, 15000), NULL, "true vertical, of the first perforation; for wellhead pressures", .changeable = true),
  NUMBER("-well_NAME_measured_depth", LENGTH, FROM(1, 20000), NULL, "of the first perforation [its depth]", .changeable = true),
  NUMBER("-well_NAME_casing_diameter", LENGTH, FROM(0.02, 0.6), NULL, "inner, such as 4.67in", .changeable = true),
  NUMBER("-well_NAME_tubing_diameter", LENGTH, FROM(0.01, 0.6), NULL, "inner, of each tubing in turn; without one the gas flows up the casing", .changeable = true),
  NUMBER("-well_NAME_tubing_length", LENGTH, POSITIVE, NULL, "the measured depth of its end [the first perforation's]", .changeable = true),
  NUMBER("-well_NAME_tubing_from", TIME, NOT_NEGATIVE, "0", "when each is put in", .changeable = true),
  NUMBER("-well_NAME_roughness", LENGTH, FROM(0, 5e-3), "0.0006in", "of the pipes", .changeable = true),
  NUMBER("-well_NAME_head_temperature", TEMPERATURE, FROM(240, 500), "80F", "of the gas at the wellhead", .changeable = true),
  NUMBER("-well_NAME_water_ratio", VOLUME_FACTOR, FROM(0, 1e-3), "0", "the water that the gas lifts, such as 10bbl/MMscf", .changeable = true),
  TEXT("-schedule", "FILE", "the wells' controls over time", .changeable = true),
  TEXT("-schedule_sheet", "SHEET", "of a workbook, by name or number [found by its columns]", .changeable = true),
  TEXT("-schedule_columns", "ROLE=NAME,...", "chooses the columns time, date, well, rate, volume, pressure and others", .changeable = true),
  CHOICE("-schedule_control", "rate|pressure|wellhead", NULL, "what the wells follow where a row gives several", .changeable = true),
  TEXT("-start_date", "DATE", "time 0, for tables with dates [their first]", .changeable = true),
  CHOICE("-date_order", "dmy|mdy|ymd", NULL, "of day, month and year in 01/02/03 [settled by the rows]", .changeable = true),
  CHOICE("-repeated_rows", "sum|last", NULL, "what counts where a history's rows repeat a period", .changeable = true),
  NUMBER("-pressure_base", PRESSURE, POSITIVE, NULL, "of the standard gas volumes in a history or schedule [14.696psi]", .changeable = true),
  {0}};

static const ShaleOption stepping[] = {
  CHOICE("-scheme", "imex|picard|conservative|multiscale|steady", "imex", "the scheme in time"),
  NUMBER("-time_end", TIME, POSITIVE, "1day", "the end of the run"),
  WHOLE("-time_steps", 0, 1e9, "10", "equal steps; 0, the default of conservative, for error control"),
  NUMBER("-time_tolerance", NUMBER, SHARE, "0.01", "a step's error over the gas that it moves"),
  NUMBER("-time_step_first", TIME, POSITIVE, NULL, "under error control [1e-8 of the end time]"),
  NUMBER("-time_step_max", TIME, POSITIVE, "1yr", "under error control"),
  FLAG("-time_resolve_rows", "false", "error control within each row of a long schedule; true below a tolerance of 0.005"),
  NUMBER("-time_reports", TIME, POSITIVE, NULL, "times to land on, and to write fields at"),
  CHOICE("-time_order", "1|2", "2", "of the conservative scheme; -accuracy takes 3 unless this is given"),
  CHOICE("-mass", "auto|lumped|consistent", "auto", "auto is consistent for the paper's schemes at large equal steps"),
  FLAG("-pressure_limiter", "true", "keep pressure within its bounds, moving gas to do so"),
  NUMBER("-pressure_bounds", PRESSURE, ABSOLUTE, NULL, "low,high: widens the range that pressure is expected to stay in"),
  NUMBER("-nonlinear_tolerance", NUMBER, POSITIVE, "1e-9", "relative; 1e-3 for picard"),
  WHOLE("-nonlinear_max_iterations", 1, 1e9, "25", "in one step; 10 for picard"),
  WHOLE("-preconditioner_lag", 0, 1e9, "0", "steps between its updates; 0 updates when that pays"),
  WHOLE("-multiscale_functions", 0, 16, "4", "online basis functions that -scheme multiscale keeps"),
  {0}};

static const ShaleOption output[] = {
  TEXT("-output", "FOLDER", "for the results [that of -restart, or else out]"),
  WHOLE("-output_every", 0, 1e9, "1", "steps between files of pressure; 0 for none"),
  NUMBER("-probe_line", LENGTH, ANY, NULL, "sample the final matrix pressure along it", .form = "x0,y0[,z0],x1,y1[,z1]"),
  WHOLE("-probe_points", 2, 1e6, "101", "on that line, ends included"),
  TEXT("-sensitivities", "NAME,...", "numeric options, without their dash, to find the derivatives of each well's gas by"),
  NUMBER("-progress_interval", TIME, NOT_NEGATIVE, "10", "wall-clock time between lines on the time left"),
  FLAG("-quiet", "false", "print nothing but warnings"),
  {0}};

static const ShaleOption checkpoints[] = {
  WHOLE("-checkpoint_every", 0, 1e9, "0", "steps between checkpoints"),
  NUMBER("-checkpoint_interval", TIME, NOT_NEGATIVE, "0", "wall-clock time between checkpoints"),
  WHOLE("-checkpoint_keep", 1, 1e9, "3", "how many are kept"),
  WHOLE("-stop_after_steps", 0, 1e9, "0", "checkpoint and stop once this step is done"),
  TEXT("-restart", "PATH", "a checkpoint, or a folder to take the newest sound one from"),
  FLAG("-resume", "false", "restart from the output folder if it holds a checkpoint"),
  FLAG("-overwrite", "false", "delete another run's checkpoints in the output folder"),
  {0}};

static const ShaleOption fit_history[] = {
  TEXT("-history", "FILE|FOLDER", "rates and pressures, as a table or a workbook; or a folder of them"),
  TEXT("-history_sheet", "SHEET", "of a workbook, by name or number [found by its columns]"),
  TEXT("-history_columns", "ROLE=NAME,...", "chooses the columns time, date, well, rate, volume, cumulative, pressure and others"),
  TEXT("-history_well", "NAME", "the one well to take from a table of several"),
  FLAG("-history_check", "false", "reads and audits the history, writes it as a clean table, and does not fit"),
  TEXT("-history_data_sheet", "SHEET|none", "the workbook's sheet of well data [found by its names]"),
  TEXT("-pad", "FILE", "fits a folder of wells together: a row for each, with the columns well, offset and perhaps start"),
  TEXT("-name", "TEXT", "the well's name in the results [the data sheet's, or the file's]"),
  NUMBER("-flowing_pressure", PRESSURE, POSITIVE, NULL, "the bottom-hole pressure of a history without pressures"),
  {0}};

static const ShaleOption fit_element[] = {
  NUMBER("-lateral_length", LENGTH, FROM(1, 1e5), NULL, "from the first perforation to the last"),
  NUMBER("-clusters", NUMBER, FROM(1, 1e5), NULL, "perforation clusters, each with one fracture"),
  NUMBER("-well_spacing", LENGTH, FROM(5, 1e5), NULL, "to the next well; with -pad, from an outer well to those beyond"),
  NUMBER("-half_length", LENGTH, FROM(0.1, 1e5), NULL, "of the mean fracture [fitted]"),
  NUMBER("-length_spread", NUMBER, FROM(0, 0.9), "0.5", "a third of the fractures are shorter by this share, and a third longer"),
  NUMBER("-fracture_conductivity", CONDUCTIVITY, POSITIVE, NULL, "permeability times aperture, such as 10mD.ft [fitted]"),
  NUMBER("-height_ratio", NUMBER, FROM(0.01, 100), NULL, "the height that is drained, over -thickness [fitted]"),
  NUMBER("-unstimulated_ratio", NUMBER, SHARE, NULL, "permeability away from the fractures, over -matrix_permeability [fitted]"),
  NUMBER("-stimulated_share", NUMBER, FROM(0.02, 0.999), "0.4", "of the rock between two fractures that has -matrix_permeability; fitted unless -fit is given"),
  {0}};

static const ShaleOption fit_search[] = {
  TEXT("-fit", "NAME,...", "the options to fit, without their dash [chosen]"),
  TEXT("-fit_NAME_range", "LOW,HIGH", "the values that the option may take"),
  NUMBER("-fit_from", TIME, NOT_NEGATIVE, NULL, "the end of the clean-up [15day after first gas]"),
  NUMBER("-fit_until", TIME, POSITIVE, NULL, "later rates are not seen, but forecast [the history's end]"),
  TEXT("-prior_from", "FOLDER", "earlier results, of one well or of many, whose wells are this one's neighbours"),
  WHOLE("-fit_samples", 2, 160, "32", "sets of parameters behind the ranges"),
  WHOLE("-fit_seed", 0, 1e15, "1", "of the samples"),
  WHOLE("-fit_ranks", 1, 1e9, NULL, "ranks for each run; the other ranks do other runs [one for each 20,000 unknowns]"),
  {0}};

static const ShaleOption fit_forecast[] = {
  NUMBER("-time_end", TIME, FROM(1, 3.2e10), "30yr", "the end of the forecast, from first production"),
  NUMBER("-future_pressure", PRESSURE, POSITIVE, NULL, "bottom-hole, held after the history [its drawdown goes on]"),
  TEXT("-future_schedule", "FILE", "or the controls after the history, as for -schedule; times count from first production"),
  NUMBER("-line_pressure", PRESSURE, POSITIVE, NULL, "into which the well will flow; sets the drawdown's floor [the history's]"),
  NUMBER("-uptime", NUMBER, SHARE, NULL, "the share of its gas that the well delivers, with later downtime [97% or less]"),
  NUMBER("-economic_limit", RATE, NOT_NEGATIVE, "0", "the rate at which a well is closed for good"),
  NUMBER("-model_error", NUMBER, FROM(0, 1), "0.2", "the model's own error in ln(rate), at 2.7 times the fitted time"),
  TEXT("-output", "FOLDER", "for the results [out]"),
  FLAG("-quiet", "false", "print nothing but warnings"),
  {0}};

static const ShaleOption economics[] = {
  TEXT("-gas_price", "PRICE|FILE", "money per Mscf, or a table of dates or times and prices; gives the NPV and the economic limit"),
  TEXT("-gas_price_sheet", "SHEET", "of a workbook, by name or number"),
  TEXT("-gas_price_columns", "ROLE=NAME,...", "chooses the columns time, date and price"),
  NUMBER("-heat_content", NUMBER, FROM(0.1, 3), NULL, "MMBtu in one Mscf, for a price per MMBtu or GJ"),
  NUMBER("-royalty", NUMBER, FROM(0, 1), "0", "the share of the revenue that goes to others, such as 20%"),
  NUMBER("-gas_cost", NUMBER, FROM(0, 1e15), "0", "money per Mscf"),
  NUMBER("-water_cost", NUMBER, FROM(0, 1e15), "0", "money per barrel"),
  NUMBER("-monthly_cost", NUMBER, FROM(0, 1e15), "0", "money per month and well"),
  NUMBER("-well_cost", NUMBER, FROM(0, 1e15), "0", "money, once for each well"),
  NUMBER("-discount_rate", NUMBER, FROM(0, 1), "10%", "effective, per year"),
  NUMBER("-water_ratio", NUMBER, FROM(0, 1e6), NULL, "barrels of water per MMscf [that of the history's end]"),
  {0}};

static const ShaleOption fit_report[] = {
  TEXT("-as_of", "DATE|TIME", "from which remaining gas and the NPV count [the history's end]"),
  TEXT("-compare_with", "FOLDER", "earlier results, to say what has changed [those in -output]"),
  TEXT("-well_table", "FILE", "for many wells: a row for each, with the columns well, perhaps group, and any options"),
  TEXT("-well_table_sheet", "SHEET", "of a workbook, by name or number"),
  TEXT("-well_table_columns", "ROLE=NAME,...", "chooses the columns well and group"),
  {0}};

static const ShaleOption plan[] = {
  TEXT("-fit", "FOLDER", "the results of a well's or a pad's fit"),
  NUMBER("-spacing", LENGTH, FROM(10, 1e5), NULL, "between wells, such as 600ft,800ft,1000ft", .form = "S,..."),
  NUMBER("-child_delay", TIME, FROM(0, 3.2e9), "0", "every second well is drilled that much later, such as 0,3yr", .form = "T,..."),
  NUMBER("-time_end", TIME, FROM(1, 3.2e10), NULL, "of each well, from its own start [the fit's]"),
  NUMBER("-economic_limit", RATE, NOT_NEGATIVE, NULL, "the rate at which a well is closed for good [the fit's]"),
  TEXT("-start_date", "DATE", "of the first wells, for prices with dates"),
  CHOICE("-date_order", "dmy|mdy|ymd", NULL, "of day, month and year in 01/02/03"),
  CHOICE("-export", "2d|3d", NULL, "also write the best plan's pad as pad.opts, a case for shaleflow"),
  WHOLE("-export_wells", 2, 32, NULL, "in that pad [2, or 4 with children]"),
  WHOLE("-export_clusters", 1, 1e5, NULL, "of each well, for a piece of the laterals [all]"),
  TEXT("-output", "FOLDER", "for the results [out]"),
  FLAG("-quiet", "false", "print nothing but warnings"),
  {0}};

static const ShaleOption other[] = {
  FLAG("-help", NULL, "this page"),
  FLAG("-version", NULL, "the version"),
  {0}};

const ShaleOptionSection ShaleOptionTable[] = {
  {"Output", SHALE_MESHER, false, mesher_files},
  {"Fractures, domain and sizes", SHALE_MESHER | SHALE_GEOMETRY, false, domain},
  {"Reading fractures", SHALE_MESHER | SHALE_GEOMETRY, false, reading},
  {"Sets, read or generated", SHALE_MESHER | SHALE_GEOMETRY, false, sets},
  {"A staged horizontal well, which makes the set hydraulic", SHALE_MESHER | SHALE_GEOMETRY, false, stages},
  {"Limits", SHALE_MESHER | SHALE_GEOMETRY, false, mesher_limits},
  /* A checkpoint knows its mesh by content, so none of its options is fixed. */
  {"Mesh and input files", SHALE_SIMULATOR, false, mesh},
  {"All input", SHALE_SIMULATOR | SHALE_MESHER, false, files},
  {"Fluid", SHALE_SIMULATOR, true, fluid},
  {"Matrix", SHALE_SIMULATOR, true, matrix},
  {"Sorption and diffusion", SHALE_SIMULATOR, true, sorption},
  {"Varying rock", SHALE_SIMULATOR, true, varying},
  {"Fractures", SHALE_SIMULATOR, true, fractures},
  {"Rock zones", SHALE_SIMULATOR, true, zones},
  {"Boundaries", SHALE_SIMULATOR, true, boundaries},
  {"Wells", SHALE_SIMULATOR, true, wells},
  {"Time", SHALE_SIMULATOR, false, stepping},
  {"Output", SHALE_SIMULATOR, false, output},
  {"Checkpoints", SHALE_SIMULATOR, false, checkpoints},
  {"The history", SHALE_FITTER, false, fit_history},
  {"The well, where no mesh or fracture map is given", SHALE_FITTER, false, fit_element},
  {"The fit", SHALE_FITTER, false, fit_search},
  {"The forecast", SHALE_FITTER, false, fit_forecast},
  {"The plans", SHALE_PLANNER, false, plan},
  {"Economics", SHALE_FITTER | SHALE_PLANNER, false, economics},
  {"Reserves, refits and many wells", SHALE_FITTER, false, fit_report},
  {"Other", SHALE_SIMULATOR | SHALE_MESHER | SHALE_FITTER | SHALE_PLANNER, false, other},
  {0}};
// clang-format on
