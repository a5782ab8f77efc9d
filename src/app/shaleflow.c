#include <shaleflow.h>

int main(int argc, char **argv)
{
  return ShaleMain(argc, argv);
}
