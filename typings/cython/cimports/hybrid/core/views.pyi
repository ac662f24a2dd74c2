# hybrid/core/views.pxd, as mypy should see it.
from typing import Any, Protocol, TypeAlias, TypeVar

_T = TypeVar("_T", covariant=True)

class _ConstView(Protocol[_T]):
    def __getitem__(self, index: int, /) -> _T: ...
    def __len__(self) -> int: ...

class _View(_ConstView[_T], Protocol[_T]):
    def __setitem__(self, index: Any, value: Any, /) -> None: ...

Long: TypeAlias = int
Flags: TypeAlias = _View[int]
Trits: TypeAlias = _View[int]
Ints: TypeAlias = _View[int]
Longs: TypeAlias = _View[int]
Doubles: TypeAlias = _View[float]
ConstFlags: TypeAlias = _ConstView[int]
ConstTrits: TypeAlias = _ConstView[int]
ConstInts: TypeAlias = _ConstView[int]
ConstLongs: TypeAlias = _ConstView[int]
ConstDoubles: TypeAlias = _ConstView[float]
