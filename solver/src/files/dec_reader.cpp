#include <charconv>
#include <optional>
#include <set>
#include <unordered_map>

#include "files/dec_labels.hpp"
#include "files/text.hpp"

namespace powereq::qp {
namespace {

using namespace files;

/// What a keyword asks for next.
enum class Expect {
  keyword,
  block_count,
  presolved,
  default_master,
  incomplete,
  block_number,
  names
};

struct Keyword {
  std::string_view word;
  Expect expect;
  bool of_variables = false;
};

constexpr Keyword keywords[] = {{"NBLOCKS", Expect::block_count},
                                {"PRESOLVED", Expect::presolved},
                                {"CONSDEFAULTMASTER", Expect::default_master},
                                {"INCOMPLETE", Expect::incomplete},
                                {"BLOCK", Expect::block_number},
                                {"BLOCKCONS", Expect::block_number},
                                {"BLOCKCONSS", Expect::block_number},
                                {"BLOCKVAR", Expect::block_number, true},
                                {"BLOCKVARS", Expect::block_number, true},
                                {"MASTERCONS", Expect::names},
                                {"MASTERCONSS", Expect::names},
                                {"MASTERVAR", Expect::names, true},
                                {"MASTERVARS", Expect::names, true},
                                {"STATICVAR", Expect::names, true},
                                {"STATICVARS", Expect::names, true},
                                {"LINKINGVAR", Expect::names, true},
                                {"LINKINGVARS", Expect::names, true}};

/// The rows or the variables, with the labels read so far.
struct Labelled {
  Labelled(Names all, std::string_view what)
      : names(std::move(all)), kind(what), labels(names.size(), unlabelled) {
    for (int k = 0; k < names.size(); ++k) index.emplace(names[k], k);
  }

  Names names;
  std::string_view kind;
  std::vector<int> labels;
  std::unordered_map<std::string_view, int> index;
};

class DecReader {
 public:
  DecReader(std::string_view text, const NamedProblem& named, std::string_view source)
      : lines_(text, '\\'),
        source_(source),
        rows_(Names::of_rows(named), "row"),
        variables_(Names::of_variables(named), "variable") {}

  /// Whether the file leaves its unlisted rows open, and not in the master. Known after `read`.
  bool partial() const { return partial_; }

  Blocks read() {
    while (lines_.next()) read_line(trimmed(lines_.line()));
    if (expect_ != Expect::names && expect_ != Expect::keyword) fail("a number is missing");
    if (!block_count_) throw InputError(fmt::format("{}: NBLOCKS is missing", source_));
    return {std::move(variables_.labels), std::move(rows_.labels)};
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(at_line(source_, lines_.number(), cause));
  }

  /// Names are tried first, because one may hold spaces or a backslash, or be a keyword.
  void read_line(std::string_view rest) {
    if (read_name(rest) || read_name(trimmed(rest.substr(0, rest.find('\\'))))) return;
    while (!rest.empty()) {
      const std::string_view word = take_word(rest);
      const size_t comment = word.find('\\');
      if (comment != word.npos && read_name(word)) continue;
      if (comment > 0) read_word(word.substr(0, comment));
      if (comment != word.npos) return;
    }
  }

  bool read_name(std::string_view name) {
    if (expect_ != Expect::names) return false;
    const auto found = target_->index.find(name);
    if (found == target_->index.end()) return false;
    int& label = target_->labels[found->second];
    if (label != unlabelled && label != label_) {
      fail(fmt::format("{} {} is already in {}", target_->kind, shown(name),
                       label == Blocks::root ? "the master" : fmt::format("block {}", label)));
    }
    label = label_;
    return true;
  }

  void read_word(std::string_view word) {
    if (expect_ != Expect::keyword && expect_ != Expect::names) return read_number(word);
    for (const Keyword& keyword : keywords) {
      if (!is_keyword(word, keyword.word)) continue;
      expect_ = keyword.expect;
      target_ = keyword.of_variables ? &variables_ : &rows_;
      label_ = Blocks::root;
      return;
    }
    if (read_name(word)) return;
    if (expect_ == Expect::keyword && !block_count_) return;  // Both programs allow a preamble.
    fail(expect_ == Expect::names
             ? fmt::format("the problem has no {} {}", target_->kind, shown(word))
             : fmt::format("expected a keyword such as NBLOCKS or BLOCK, not {}", shown(word)));
  }

  void read_number(std::string_view word) {
    int number = -1;
    const char* end = word.data() + word.size();
    if (std::from_chars(word.data(), end, number).ptr != end || number < 0 || number > 1e9) {
      fail(fmt::format("expected a whole number from 0 to 1e9, not {}", shown(word)));
    }
    if (expect_ == Expect::block_number) return start_block(number);
    if (expect_ == Expect::block_count) {
      block_count_ = number;
    } else if (number > 1) {
      fail(fmt::format("expected 0 or 1, not {}", number));
    } else if (expect_ == Expect::presolved && number == 1) {
      fail("this decomposition is of a presolved problem, not of the one in the MPS file");
    } else if (expect_ != Expect::presolved) {
      partial_ = (number == 1) == (expect_ == Expect::incomplete);
    }
    expect_ = Expect::keyword;
  }

  /// GCG numbers blocks from 1, and SCIP takes any numbers.
  void start_block(int number) {
    if (!block_count_) fail("NBLOCKS must come before the first block");
    block_numbers_.insert(number);
    if (block_numbers_.size() > *block_count_) {
      fail(fmt::format("block {} is one more than NBLOCKS, which is {}", number, *block_count_));
    }
    label_ = number;
    expect_ = Expect::names;
  }

  Lines lines_;
  std::string_view source_;
  Labelled rows_, variables_;
  Expect expect_ = Expect::keyword;
  Labelled* target_ = &rows_;
  int label_ = Blocks::root;
  bool partial_ = false;
  std::optional<int> block_count_;
  std::set<int> block_numbers_;
};

}  // namespace

Blocks parse_dec(std::string_view text, const NamedProblem& named, std::string_view source) {
  check_sizes(named);
  DecReader reader(text, named, source);
  Blocks labels = reader.read();
  return complete_labels(std::move(labels), reader.partial(), named, source);
}

Blocks read_dec(const std::filesystem::path& file, const NamedProblem& named) {
  return parse_dec(read_text(file), named, file.string());
}

}  // namespace powereq::qp
