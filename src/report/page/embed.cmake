# A step of the build: joins the page's files into OUTPUT, a C++ source with the text on each side of the data.
set(here ${CMAKE_CURRENT_LIST_DIR})
file(READ ${here}/report.html page)
file(READ ${here}/report.css style)
set(script "\"use strict\";\n")
foreach(name data elements report)
  file(READ ${here}/${name}.js part)
  string(APPEND script "${part}")
endforeach()

# The content security policy names the style and the script by their hashes. CMake has no base64 of its own.
function(policy_hash text result)
  set(alphabet ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/)
  string(SHA256 hex "${text}")
  set(encoded "")
  foreach(bit RANGE 0 252 6)
    math(EXPR at "${bit} / 4")
    string(SUBSTRING "${hex}00" ${at} 2 digits)
    math(EXPR value "(0x${digits} >> (2 - ${bit} % 4)) & 63")
    string(SUBSTRING ${alphabet} ${value} 1 letter)
    string(APPEND encoded ${letter})
  endforeach()
  set(${result} "sha256-${encoded}=" PARENT_SCOPE)
endfunction()
policy_hash("${style}" style_hash)
policy_hash("${script}" script_hash)

string(REPLACE @STYLE_HASH@ ${style_hash} page "${page}")
string(REPLACE @SCRIPT_HASH@ ${script_hash} page "${page}")
string(REPLACE @STYLE@ "${style}" page "${page}")
string(REPLACE @SCRIPT@ "${script}" page "${page}")
string(REPLACE @DATA@ ")page\"; }\nstd::string_view page_end() { return R\"page(" page "${page}")
file(WRITE ${OUTPUT} "#include <string_view>
namespace uscan::report {
std::string_view page_start() { return R\"page(${page})page\"; }
}
")
