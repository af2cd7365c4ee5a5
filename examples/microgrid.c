#include <stdbool.h>
#include <stdint.h>

#define CAPACITY_WH 2000
#define EVENING 3

typedef enum { ACT_IDLE, ACT_GENERATOR } action_t;

static bool charging;

action_t control(uint8_t period, uint16_t battery) {
  unsigned percent = battery * 100u / CAPACITY_WH;
  if (percent < 59) charging = true;
  if (percent > 70) charging = false;
  if (period == 0)
    return ACT_IDLE;
  if (period == EVENING || charging)
    return ACT_GENERATOR;
  return ACT_IDLE;
}
