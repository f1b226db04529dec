// The list of commands. Each is defined in NAME_command.cpp.
#include "cli/command.hpp"

namespace powereq::cli {

void add_init_command(Commands& commands);
void add_check_command(Commands& commands);
void add_solve_command(Commands& commands);
void add_verify_command(Commands& commands);
void add_import_command(Commands& commands);
void add_sweep_command(Commands& commands);
void add_backtest_command(Commands& commands);
void add_fit_command(Commands& commands);
void add_reproduce_command(Commands& commands);
void add_calibrate_command(Commands& commands);
void add_covariance_command(Commands& commands);
void add_generate_command(Commands& commands);
void add_export_command(Commands& commands);
void add_qp_command(Commands& commands);

Commands all_commands() {
  Commands commands;
  add_init_command(commands);
  add_check_command(commands);
  add_solve_command(commands);
  add_verify_command(commands);
  add_import_command(commands);
  add_sweep_command(commands);
  add_backtest_command(commands);
  add_fit_command(commands);
  add_reproduce_command(commands);
  add_calibrate_command(commands);
  add_covariance_command(commands);
  add_generate_command(commands);
  add_export_command(commands);
  add_qp_command(commands);
  return commands;
}

}  // namespace powereq::cli
