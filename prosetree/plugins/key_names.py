"""The names that browsers give to keys, to tell a key without a binding from a slip of the pen."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_USUAL = """
    Enter Tab Space Backspace Delete Escape Insert Home End PageUp PageDown ArrowUp ArrowDown ArrowLeft ArrowRight
    Mod Ctrl Control Cmd Command Meta Alt Option Shift CapsLock NumLock ScrollLock ContextMenu PrintScreen Pause
    Clear Copy Cut Paste Undo Redo Find Help
"""
_RARE = """
    Unidentified Dead AltGraph Fn FnLock Hyper Super Symbol SymbolLock OS Win Apps Menu Spacebar Scroll Break Ins
    CrSel ExSel EraseEof Accept Again Attn Cancel Execute Play Props Select ZoomIn ZoomOut ZoomToggle
    Eject LogOff Power PowerOff Hibernate Standby Sleep Suspend Resume Abort WakeUp
    AllCandidates Alphanumeric CodeInput Compose Convert FinalMode ModeChange NextCandidate NonConvert
    PreviousCandidate Process SingleCandidate HangulMode HanjaMode JunjaMode Eisu Hankaku Hiragana HiraganaKatakana
    KanaMode KanjiMode Katakana Romaji Zenkaku ZenkakuHankaku Close New Open Print Save SpellCheck
    Add Subtract Multiply Divide Decimal Separator AppSwitch Call Camera CameraFocus EndCall GoBack GoHome HeadsetHook
    LastNumberRedial Notification MannerMode VoiceDial Dimmer DisplaySwap DVR Exit Guide GuideNextDay GuidePreviousDay
    Info InstantReplay Link ListProgram LiveContent Lock NextFavoriteChannel NextUserProfile OnDemand Pairing
    RandomToggle RcLowBattery RecordSpeedNext RfBypass ScanChannelsToggle ScreenModeNext Settings SplitScreenToggle
    Subtitle Teletext VideoModeNext Wink ClosedCaptionToggle
    Backquote Backslash BracketLeft BracketRight Comma Equal Minus Period Quote Semicolon Slash
"""
_FAMILIES = (
    r"(f|soft|digit|key|lang)\d{1,2}|key[a-z]|(shift|control|alt|meta|os)(left|right)|(audio|avr|brightness|browser"
    r"|channel|color|favorite|group|intl|launch|mail|media|microphone|navigate|numpad|pinp|play|speech|stb|tv|volume)\w*"
)


def is_real_key(key: str) -> bool:
    """Tell whether some keyboard has this key, which is given without modifiers. Case does not matter."""
    if len(key) == 1 or not key.isascii():  # a character, which may be of several code points
        return True
    return key.lower() in (_USUAL + _RARE).lower().split() or re.fullmatch(_FAMILIES, key.lower()) is not None


def closest_key(key: str, others: Iterable[str]) -> str | None:
    """Return the name of the usual key, or the one of `others`, that `key` may be a slip for."""
    names = {name.lower(): name for name in (*others, *_USUAL.split())}
    with_same_letters = [name for name in names if sorted(name) == sorted(key.lower())]
    close = with_same_letters or get_close_matches(key.lower()[:100], names, 1, 0.7)
    return names[close[0]] if close else None
