// A borrowed callable, for passing a lambda to a function that is not a template.
#pragma once

#include <type_traits>

namespace luapp::rt {

template <typename Signature>
class FunctionRef;

template <typename Result, typename... Parameters>
class FunctionRef<Result(Parameters...)> {
public:
    template <typename Callable>
    requires(!std::is_same_v<Callable, FunctionRef>)
        // NOLINTNEXTLINE(google-explicit-constructor): stands in for the lambda.
        FunctionRef(const Callable& callable)
        : callable_(&callable), invoke_([](const void* erased, Parameters... parameters) -> Result {
              return (*static_cast<const Callable*>(erased))(parameters...);
          }) {}

    Result operator()(Parameters... parameters) const { return invoke_(callable_, parameters...); }

    /// `function()(data(), parameters...)` makes the call, for code that is not C++.
    auto function() const { return invoke_; }
    const void* data() const { return callable_; }

private:
    const void* callable_;
    Result (*invoke_)(const void*, Parameters...);
};

}  // namespace luapp::rt
