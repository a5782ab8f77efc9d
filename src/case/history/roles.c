#include "case/history/roles.h"

#include <stdio.h>
#include <string.h>

#define GAS "*gas|#gas"
#define PRESSURE "pres|=psi|=psia|=psig|#pressure"
#define NOT_FLOWING "*shutin|=si|static|source|intermediate|max|min|water|temp|depth|initial|#text"
#define NOT_PRODUCED                                                                               \
  "inj|iny|=wgir|=wgit|=fgir|=fgit|lift|*gaslift|ratio|=gor|=cgr|=wgr|=glr|=wor|yield|grav|price|" \
  "revenue|allow|disp|fcst|forecast|pres|temp|code|=no|num|=id|type|flag|ytd|peak|first|last|"     \
  "=eur|=ip|factor|=days|=hours|date|=ft|adjust|bal|#pressure|#time|#text"
#define NOT_GAS                                                                                    \
  NOT_PRODUCED "|oil|*water|liquid|cond|ngl|boe|mcfe|mmcfe|equiv|flare|vent|fuel|btu|mmbtu|heat|"  \
               "energy|shrink|used|=use|co2|h2s|#liquid"
#define NOT_LIQUID                                                                                 \
  NOT_PRODUCED "|cum|acum|=wopt|=wwpt|cut|sat|salin|dens|=api|limit|inv|stock|total|load|#gas"
#define SOLD "sale|sold|residue|=net|market|runs"
#define CUMULATIVE "cum|acum|*gascum|*prodcum|*todate|^gp|=wgpt|=fgpt|=ggpt|=wgpth"
#define DURATION "=days|=hours|=hrs|=hr|=minutes|=horas|=dias|#time"
#define NOT_DURATION                                                                               \
  "#gas|#rate|#pressure|#liquid|#cubic|#text|cum|total|elapsed|since|inj|calendar|*inmonth|"       \
  "*inperiod|^time|^t|start|end|=step|^year|^years|^month|^months|^day|^hour|temp"

/* The first rule that fits a name holds. The names are those of operators' reports, of simulators,
   and of the regulators and vendors that docs/reference/wells.md lists. */
// clang-format off
static const struct {
  ShaleRole role;
  int rank;
  const char *with, *and, *without;
} rules[] = {
  {SHALE_ROLE_CONTROL, 0, "^control|^mode|^controlmode", NULL, ""},
  {SHALE_ROLE_CONTROL, 1, "^type|^kind", NULL, ""},
  {SHALE_ROLE_VALUE, 0, "^value|^target", NULL, ""},
  {SHALE_ROLE_STATUS, 0, "*status|*estado", NULL, "date|fecha"},
  {SHALE_ROLE_PRODUCT, 0, "^product|^productid|^producttype|^productcode|^productname|^producto|^phase|"
                          "^fluid|^fluidtype|^commodity|^stream|^variable|^measure|^parameter", "#text", ""},
  {SHALE_ROLE_UNIT, 0, "^unit|^units|^uom|^unitofmeasure|^gasunit|^gasunits|^gasuom|^volumeunit|^volumeuom", NULL, ""},
  {SHALE_ROLE_ACTIVITY, 0, "^activity|^activityid", NULL, ""},
  {SHALE_ROLE_REVISED, 0, "revis|amend|rectific|correct|accepted", NULL, "*gas|#gas|" PRESSURE},
  {SHALE_ROLE_FIRST_GAS, 0, "*firstprod|*firstgas|*onproddate|*onproductiondate", NULL, "#gas|#liquid"},
  {SHALE_ROLE_DIAMETER, 0, "^tubingdiameter|^tubingid", NULL, ""},

  {SHALE_ROLE_ID, 0, "^wanum|^wanumber|*wellauthori|^idpozo", NULL, ""},
  {SHALE_ROLE_DISTRICT, 0, "*apicounty|^districtno|^district", NULL, ""},
  {SHALE_ROLE_ID, 2, "*apiseq|*apiunique", NULL, ""},
  {SHALE_ROLE_ZONE, 0, "*sidetrack|*holenumber", NULL, ""},
  {SHALE_ROLE_ID, 1, "api|*uwi|*uniquewell|^wellapi", "#digits", "grav|oil|state"},
  {SHALE_ROLE_ID, 3, "^wellid|^wellidentifier|^fromtoid|^propnum|^fileno|^filenumber|^entityid|^uniqueid|"
                     "*wellserial|^permit|*permitn|*wellpermit|^wellcode|^wellkey", NULL, "date"},
  {SHALE_ROLE_ID, 4, "^leaseno|^leasenumber|^leaseid|^rrcid|^gasid|*licensen|*licencen", NULL, ""},
  {SHALE_ROLE_NUMBER, 0, "^wellno|^wellnum|^wellnumber|^wellnbr|^gaswellno|^farmwell|^farmwellno", NULL, ""},
  {SHALE_ROLE_WELL, 0, "^wellname|^sigla", NULL, ""},
  {SHALE_ROLE_WELL, 1, "^well|^pozo|^wellbore|^borehole|^wgname", NULL, ""},
  {SHALE_ROLE_WELL, 2, "^name|*wellname|*wellborename|^lease|*leasename|^farm|^farmname|^entityname|"
                       "^property|^propertyname|^welllabel", NULL, ""},

  {SHALE_ROLE_BASE, 0, "^pressurebase|^basepressure|^pbase|^gaspressurebase", NULL, ""},
  {SHALE_ROLE_TUBING, 0, "^thp|^fthp|^ftp|^tp|^ptf|=wthp", NULL, ""},
  {SHALE_ROLE_TUBING, 0, "*tubing|tbg|*thp", PRESSURE, NOT_FLOWING "|#gas|*bhp|*bottomhole"},
  {SHALE_ROLE_CASING, 0, "^chp|^fcp|^cp|^pcf", NULL, ""},
  {SHALE_ROLE_CASING, 1, "*surfacecas|annul", PRESSURE, NOT_FLOWING},
  {SHALE_ROLE_CASING, 0, "*casing|csg|chp", PRESSURE, NOT_FLOWING "|#gas|*bhp|*bottomhole"},
  {SHALE_ROLE_WELLHEAD, 0, "^whp|^fwhp|^pwh", NULL, ""},
  {SHALE_ROLE_WELLHEAD, 0, "*wellhead|*whp|active|surface", PRESSURE, NOT_FLOWING "|#gas|*bhp|*bottomhole"},
  {SHALE_ROLE_LINE, 0, "line|*pipeline|*flowline", PRESSURE, "source|#text|#gas"},
  {SHALE_ROLE_LINE, 1, "=sep|separator", PRESSURE, "#text|#gas"},
  {SHALE_ROLE_PRESSURE, 0, "^pressure|^p|^bhp|^pwf|^bottomholepressure|^pressurelimit|^bhplimit|^limit|"
                           "^minpressure|^minbhp", NULL, "tubing|casing|wellhead|line|surface"},
  {SHALE_ROLE_PRESSURE, 2, "=wbhph", NULL, ""},
  {SHALE_ROLE_PRESSURE, 1, "*bhp|bhfp|*bottomhole|*sandface|pwf|*downhole", NULL,
                           "temp|depth|source|static|*shutin|=si|sibhp|initial|lat|lon|=x|=y|loc"},

  {SHALE_ROLE_DOWN, 0, "down|*shutin|=off|*daysoff", DURATION "|*downtime", NOT_DURATION},
  {SHALE_ROLE_NONE, 0, "oil|cond|water", DURATION, "*gas"},
  {SHALE_ROLE_ON, 0, "uptime|*ontime|*onstream|*runtime|*dayson|*hourson|*hrson|*daysprod|*hoursprod|*proddays|"
                     "*producingdays|*prodhours|*timeon|*flowtime|*producingtime|^tef", NULL, NOT_DURATION},
  {SHALE_ROLE_ON, 0, "prod|=prd|=on|online|operat|flow|=up|monthly", DURATION, NOT_DURATION},
  {SHALE_ROLE_ON, 1, "^days|^hours|^hrs|^dias|^días|^horas|*gasdays|*daysgas|*welldays", NULL, NOT_DURATION},

  {SHALE_ROLE_RATE, 0, "^rate|^q|^qg|^gasrate|^flowrate", NULL, "oil|water|*producingday"},
  {SHALE_ROLE_CUMULATIVE, 5, CUMULATIVE, SOLD, NOT_GAS},
  {SHALE_ROLE_CUMULATIVE, 2, "=fgpt|=ggpt|=wgpth", NULL, ""},
  {SHALE_ROLE_CUMULATIVE, 1, "^gp|=wgpt|*gastodate", NULL, ""},
  {SHALE_ROLE_CUMULATIVE, 1, CUMULATIVE, GAS, NOT_GAS},
  {SHALE_ROLE_RATE, 2, "=fgpr|=ggpr|=wgprh", NULL, ""},
  {SHALE_ROLE_RATE, 1, "=wgpr", NULL, ""},
  {SHALE_ROLE_CASINGHEAD, 1, "*casinghead|csgd", NULL, NOT_GAS "|limit|#rate|" SOLD},
  {SHALE_ROLE_RATE, 5, SOLD, "#rate", NOT_GAS},
  {SHALE_ROLE_VOLUME, 5, SOLD, GAS, NOT_GAS},
  {SHALE_ROLE_PRODUCING_RATE, 1, "*producingday|*prodday|*prdday|*productionday|=pd|pdgas|*dayon|*operatingday|*flowingday|"
                                 "*flowday|*onstream|*streamday|*producingrate", GAS, NOT_GAS},
  {SHALE_ROLE_RATE, 1, "#rate|rate|daily|*perday|=cd|cdgas|*calendarday", GAS, NOT_GAS},
  {SHALE_ROLE_VOLUME, 1, "^gas|*prod|vol|quantit|gross|raw|monthly|wellhead", GAS, NOT_GAS},
  {SHALE_ROLE_VOLUME, 2, GAS, NULL, NOT_GAS},

  {SHALE_ROLE_NONE, 0, SOLD, NULL, ""},
  {SHALE_ROLE_CONDENSATE, 0, "cond", NULL, NOT_LIQUID "|oil|condition|conduct"},
  {SHALE_ROLE_OIL, 0, "oil|*monthlyoil|liquid|=pet|petrol|=wopr|=fopr|^qo|=bopd", NULL, NOT_LIQUID},
  {SHALE_ROLE_WATER, 0, "*water|brine|agua|=wtr|=wat|^qw|=wwpr|=fwpr|=bwpd", NULL, NOT_LIQUID},
  {SHALE_ROLE_CUMULATIVE, 6, "^cum|^cumulative|^cumulativeproduction|^cumprod", NULL, NOT_GAS},
  {SHALE_ROLE_RATE, 6, "#cubic", "#rate", NOT_GAS},
  {SHALE_ROLE_VOLUME, 6, "#cubic|^volume|^vol|^production|^quantity|^amount|^prodvolume", NULL, NOT_GAS "|cum"},

  {SHALE_ROLE_ZONE, 0, "*formation|formtn|formaci|formprod|*zone|pool|reservoir|compltn|completion|horizon|"
                       "layer|interval|string|^fieldno|^oilgascode", NULL, "date|time|info|" PRESSURE "|temp|#gas"},
  {SHALE_ROLE_OWNER, 0, "operator|owner|company|client|^opname|responsible|*empresa|facility", NULL, ""}};
// clang-format on

ShaleRoleName ShaleRoleNameOf(ShaleRole role)
{
  const char *name = SHALE_ROLE_NAMES;
  ShaleRoleName out;

  for (int r = 0; r < (int)role && strchr(name, '|'); r++) name = strchr(name, '|') + 1;
  (void)snprintf(out.text, sizeof out.text, "%.*s", (int)strcspn(name, "|"), name);
  return out;
}

ShaleMeaning ShaleMeaningOf(const ShaleWords *words)
{
  for (size_t r = 0; r < sizeof rules / sizeof *rules; r++) {
    const ShaleRole role = rules[r].role;

    if (ShaleWordsHave(words, rules[r].with) &&
        (!rules[r].and || ShaleWordsHave(words, rules[r].and)) &&
        !ShaleWordsHave(words, rules[r].without))
      return (ShaleMeaning){role, rules[r].rank,
                            role < SHALE_NUMERIC_ROLES && role != SHALE_ROLE_LINE &&
                                !ShaleRoleIsLiquid(role) && rules[r].rank < SHALE_RANK_LAST_RESORT};
  }
  return (ShaleMeaning){
      SHALE_ROLE_NONE, 0,
      (ShaleWordsHave(words, PRESSURE) &&
       !ShaleWordsHave(words, NOT_FLOWING "|reservoir|average|=fpr|diff|inj|lift|choke")) ||
          (ShaleWordsHave(words, "=days|=hours|=hrs|down|efficien|availab") &&
           !ShaleWordsHave(words, NOT_DURATION))};
}
