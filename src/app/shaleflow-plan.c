/* From a fit to a choice of spacing. docs/tasks/pads.md describes it. */
#include "fit/plan/plan.h"
#include "fit/program.h"

int main(int argc, char **argv)
{
  static const FitProgram program = {
      "shaleflow-plan",
      "shaleflow-plan: from a fit to the gas and the NPV of each spacing and delay of child "
      "wells\n\n"
      "  mpiexec -n N shaleflow-plan -fit out/well -spacing 600ft,800ft,1000ft -child_delay 0,3yr "
      "\\\n"
      "      -gas_price 3 -well_cost 12e6 -output out/plan\n\n"
      "Every pair of a spacing and a delay is a plan. A plain number is in the <unit> shown.\n",
      SHALE_PLANNER, PlanMake};

  return FitMain(argc, argv, &program);
}
