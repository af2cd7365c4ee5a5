#include <stdint.h>
enum { SAFE, SCIENCE, DOWNLINK };
static uint8_t low;
int flight(int link, uint32_t mwh, uint32_t free_mb) {
  uint32_t soc = mwh * 100u / 40000u;   /* integer per cent */
  if (soc < 78) low = 1; else if (soc > 85) low = 0;
  if (link && soc > 76) return DOWNLINK;
  return (low || free_mb < 400) ? SAFE : SCIENCE;
}

int step(int link, uint32_t battery, uint32_t free) { return flight(link, battery + 28000, free); }
