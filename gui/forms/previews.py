"""The open project's load and sun. They fill the right-hand side until there is a result, and then sit in the forms."""

from engine.base.schema import validated
from engine.base.text import InputError
from engine.profiles.site_year import quoted_load
from engine.profiles.sun import quoted_sun
from engine.report.inputs.previews import SunInputs
from gui.document import Document
from gui.widgets.preview import PreviewBox


class _Following(PreviewBox):
    def __init__(self, document: Document, is_sun: bool, wide: bool) -> None:
        super().__init__(is_sun, wide)
        self._document = document
        document.changed.connect(self.refresh)
        self.refresh()
        if not wide:
            document.result_changed.connect(self._show_with_a_result)
            if document.result is None:
                self.hide()

    def refresh(self) -> None:
        raise NotImplementedError

    def _show_with_a_result(self) -> None:
        self.setHidden(self._document.result is None)


class LoadPreview(_Following):
    def __init__(self, document: Document, wide: bool = False) -> None:
        super().__init__(document, False, wide)

    def refresh(self) -> None:
        if project := self._document.value:
            inputs = (
                project.site,
                project.tariff,
                project.metering,
                project.pv.inverter_efficiency,
                project.basis,
            )
            self.follow(inputs, lambda: quoted_load(project))
        elif self._document.get("site.load") is None:
            self.clear()


class SunPreview(_Following):
    def __init__(self, document: Document, wide: bool = False) -> None:
        super().__init__(document, True, wide)

    def refresh(self) -> None:
        document = self._document
        if project := document.value:
            solar, pv, is_a_home = project.site.solar, project.pv, project.is_a_home
        else:
            try:
                sun = validated(SunInputs, {"solar": document.get("site.solar"), "pv": document.get("pv")})
            except InputError:
                return
            solar, pv, is_a_home = sun.solar, sun.pv, str(document.get("tariff.library_id")).startswith("th-1.")
        self.follow((solar, pv, is_a_home), lambda: quoted_sun(solar, pv, is_a_home))
