// Walking frames, and reading the names that sites give to values.
#include "core/control/activation.hpp"

#include <cstring>

namespace luapp::rt {
namespace {

const char* describe(NameKind kind) {
    switch (kind) {
        case NameKind::local: return "local";
        case NameKind::upvalue: return "upvalue";
        case NameKind::global: return "global";
        case NameKind::field: return "field";
        case NameKind::method: return "method";
        case NameKind::constant: return "constant";
        case NameKind::for_iterator: return iterator_kind.data();
        case NameKind::none: break;
    }
    return nullptr;
}

}  // namespace

const Site finaliser_site{no_line, 0, 0, Event::gc, false};
const Site hook_site{no_line, 0, 0, Event::none, false};
const Site call_chain_site{no_line, 0, 0, Event::call, false};

std::optional<Activation> Activation::innermost(Frame* frame) {
    while (frame != nullptr && frame->function == nullptr) frame = frame->caller.frame();
    if (frame == nullptr) return std::nullopt;
    return Activation{frame, frame->site};
}

std::optional<Activation> Activation::at_level(Frame* frame, Integer level) {
    if (level < 0) return std::nullopt;
    auto activation = innermost(frame);
    for (; activation && level > 0; --level) activation = activation->caller();
    return activation;
}

const SpecialisedSite* Activation::inlined_site() const {
    if (site_ == nullptr || !site_->is_specialised) return nullptr;
    const auto* site = static_cast<const SpecialisedSite*>(site_);
    return site->inlined_at() != nullptr ? site : nullptr;
}

bool Activation::is_making_tail_call() const {
    return site_ != nullptr && site_->is_specialised &&
           static_cast<const SpecialisedSite*>(site_)->is_tail_call;
}

std::optional<Activation> Activation::caller() const {
    const SpecialisedSite* site = inlined_site();
    const auto below =
        site != nullptr ? Activation{frame_, site->inlined_at()} : innermost(frame_->caller.frame());
    return below && below->is_making_tail_call() && is_tail_called() ? below->caller() : below;
}

Function* Activation::function() const {
    const SpecialisedSite* site = inlined_site();
    return site != nullptr ? frame_->registers()[site->base - 1].function() : frame_->function;
}

int Activation::line() const {
    const bool is_known = site_ != nullptr && site_->line != no_line && !function()->pool->is_stripped;
    return is_known ? static_cast<int>(site_->line) : -1;
}

bool Activation::is_tail_called() const {
    const SpecialisedSite* site = inlined_site();
    return site != nullptr ? site->inlined_at()->is_tail_call : frame_->caller.is_tail_call();
}

std::size_t Activation::extra_arguments() const {
    if (inlined_site() != nullptr || is_tail_called()) return 0;
    const Frame* below = frame_->caller.frame();
    return below != nullptr && below->site == &call_chain_site ? below->vararg_count : 0;
}

bool Activation::is_at_plain_call() const {
    if (site_ == nullptr || site_->event != Event::call) return false;
    return site_->names == 0 ||
           static_cast<NameKind>(function()->pool->text[site_->names]) != NameKind::for_iterator;
}

std::optional<ValueName> Activation::name() const {
    const Dialect& dialect = frame_->context().dialect;
    const std::optional<ValueName> name = name_at_call();
    if (!name || !dialect.words_as_lua51()) return name;
    if (name->kind == iterator_kind) return ValueName{"local", "(for generator)"};
    return dialect.names_handlers() || name->kind != handler_kind ? name : std::nullopt;
}

std::optional<ValueName> Activation::name_at_call() const {
    if (is_tail_called()) {
        const auto below = frame_->context().dialect.tail_calls_leave_no_trace() ? caller() : std::nullopt;
        return below ? below->name_of_callee() : std::nullopt;
    }
    if (const SpecialisedSite* site = inlined_site())
        return Activation{frame_, site->inlined_at()}.name_of_callee();
    return callee_name(frame_->caller.frame());
}

std::optional<ValueName> Activation::name_of_callee() const {
    if (site_ == nullptr || site_->event == Event::none) return std::nullopt;
    if (site_->event == Event::call) return operand_name(0);
    const char* key = key_of(site_->event);
    return ValueName{handler_kind.data(),
                     state_of(*frame_).dialect.events_are_named_as_keys() ? key : key + 2};
}

std::optional<ValueName> Activation::operand_name(unsigned operand) const {
    if (site_ == nullptr || site_->names == 0 || function()->pool->is_stripped) return std::nullopt;
    const char* name = function()->pool->text + site_->names;
    for (; operand > 0 && *name != '\0'; --operand) name += std::strlen(name) + 1;
    const char* kind = describe(static_cast<NameKind>(*name));
    if (kind == nullptr) return std::nullopt;
    return ValueName{kind, name + 1};
}

std::optional<ValueName> callee_name(Frame* frame) {
    for (; frame != nullptr && frame->function == nullptr; frame = frame->caller.frame()) {
        if (frame->site == &finaliser_site) return ValueName{handler_kind.data(), "__gc"};
        if (frame->site == &hook_site) return ValueName{"hook", "?"};
    }
    const auto activation = Activation::innermost(frame);
    return activation ? activation->name_of_callee() : std::nullopt;
}

std::optional<ValueName> operand_name(Frame* frame, unsigned operand) {
    const auto activation = Activation::innermost(frame);
    return activation ? activation->operand_name(operand) : std::nullopt;
}

}  // namespace luapp::rt
