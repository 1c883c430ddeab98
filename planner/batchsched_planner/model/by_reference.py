"""Handing a large named tuple to compiled code as one address.

Left alone, numba spells out each of its arrays as five to nine arguments, at every call. With
hundreds of arguments, it takes twice as long to compile, and each call is slow.
"""

import hashlib
from typing import Any, TypeVar

from numba import extending, typeof
from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate

Kind = TypeVar("Kind", bound=type)


def by_reference(named_tuple: Kind) -> Kind:
    """Compiled code can read its fields by name. It cannot unpack one, nor return one."""

    @extending.typeof_impl.register(named_tuple)
    def type_of(value: Any, _: Any) -> Reference:
        return Reference(types.BaseTuple.from_types(list(map(typeof, value)), named_tuple))

    return named_tuple


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        # The name keys the compile cache, so it stands for every field's name and type.
        digest = hashlib.sha256(f"{target} {target.fields}".encode()).hexdigest()[:32]
        super().__init__(f"{target.instance_class.__name__}_{digest}")


@extending.register_model(Reference)
class _Address(extending.models.PrimitiveModel):
    def __init__(self, models: Any, kind: Reference) -> None:
        super().__init__(models, kind, models.lookup(kind.target).get_value_type().as_pointer())


@extending.unbox(Reference)
def _from_python(kind: Reference, value: Any, unboxer: Any) -> Any:
    """The tuple lives on the stack until the call from Python returns."""
    native = unboxer.unbox(kind.target, value)

    def release() -> None:
        if native.cleanup:
            native.cleanup()
        if unboxer.context.enable_nrt:
            unboxer.context.nrt.decref(unboxer.builder, kind.target, native.value)

    address = cgutils.alloca_once_value(unboxer.builder, native.value)
    return extending.NativeValue(address, native.is_error, release)


@extending.infer_getattr
class _FieldType(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(name)


@extending.lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    place = kind.target.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, place))
    return impl_ret_borrowed(context, builder, kind.target[place], value)
