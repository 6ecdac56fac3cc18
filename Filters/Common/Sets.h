// Disjoint sets. The smallest member names a set.
#pragma once

#include <numeric>
#include <vector>

namespace mfa {

class Sets {
public:
  explicit Sets(size_t count) : Parent(count) {
    std::iota(this->Parent.begin(), this->Parent.end(), 0);
  }

  size_t Find(size_t member) {
    while (this->Parent[member] != member)
      member = this->Parent[member] = this->Parent[this->Parent[member]];
    return member;
  }

  // False if the two were in one set already.
  bool Join(size_t a, size_t b) {
    a = this->Find(a);
    b = this->Find(b);
    this->Parent[a < b ? b : a] = a < b ? a : b;
    return a != b;
  }

private:
  std::vector<size_t> Parent;
};

} // namespace mfa
