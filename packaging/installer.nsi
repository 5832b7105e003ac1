; A per-user installer that needs no administrator. packaging/bundle.py gives VERSION, PROGRAM, OUTPUT and TARGET.
; It removes only what it put there: projects, and the tariffs and settings in %APPDATA%\SunQuote, are never touched.
Target ${TARGET}
SetCompressor /SOLID lzma
RequestExecutionLevel user
ManifestDPIAware true

Name "SunQuote"
OutFile "${OUTPUT}"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\SunQuote"
InstallDir "$LOCALAPPDATA\Programs\SunQuote"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

!include MUI2.nsh
!define MUI_ICON "icon.ico"
!define MUI_UNICON "icon.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\SunQuote.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "Thai"
LangString StillOpen ${LANG_ENGLISH} "SunQuote is open. Close it, then try again."
LangString StillOpen ${LANG_THAI} "SunQuote เปิดอยู่ โปรดปิดโปรแกรมแล้วลองอีกครั้ง"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=${LANG_ENGLISH} "ProductName" "SunQuote"
VIAddVersionKey /LANG=${LANG_ENGLISH} "FileDescription" "SunQuote installer"
VIAddVersionKey /LANG=${LANG_ENGLISH} "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=${LANG_ENGLISH} "LegalCopyright" "SunQuote"

; A running program cannot be deleted, which is how an open one is noticed before anything else is removed.
!macro RemoveProgram
  IfFileExists "$INSTDIR\SunQuote.exe" 0 removed
  again:
    ClearErrors
    Delete "$INSTDIR\SunQuote.exe"
    IfErrors 0 closed
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDRETRY again
    Abort
  closed:
    Delete "$INSTDIR\sunquote-cli.exe"
    RMDir /r "$INSTDIR\_internal"
  removed:
!macroend

!macro RefreshFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${PROGRAM}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\SunQuote.lnk" "$INSTDIR\SunQuote.exe"

  WriteRegStr HKCU "Software\Classes\.sunquote" "" "SunQuote.Project"
  WriteRegStr HKCU "Software\Classes\SunQuote.Project" "" "SunQuote project"
  WriteRegStr HKCU "Software\Classes\SunQuote.Project\DefaultIcon" "" "$INSTDIR\SunQuote.exe,0"
  WriteRegStr HKCU "Software\Classes\SunQuote.Project\shell\open\command" "" '"$INSTDIR\SunQuote.exe" "%1"'
  !insertmacro RefreshFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "SunQuote"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\SunQuote.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  RMDir /r "$LOCALAPPDATA\SunQuote\Cache\compiled"
  Delete "$SMPROGRAMS\SunQuote.lnk"
  DeleteRegKey HKCU "Software\Classes\.sunquote"
  DeleteRegKey HKCU "Software\Classes\SunQuote.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
