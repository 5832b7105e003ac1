; A per-user installer that needs no administrator. packaging/bundle.py gives VERSION, PROGRAM, OUTPUT and TARGET.
; It removes only what it put there: projects, and the tariffs and settings in %APPDATA%\SunQuote, are never touched.
; Version 1.0.0 let users save inside _internal, so whatever of theirs is there is first copied to their Documents.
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
!include LogicLib.nsh
!include FileFunc.nsh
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
LangString GettingReady ${LANG_ENGLISH} "Getting ready for the first quote. This may take a minute."
LangString GettingReady ${LANG_THAI} "กำลังเตรียมพร้อมสำหรับใบเสนอราคาแรก อาจใช้เวลาราวหนึ่งนาที"
LangString Kept ${LANG_ENGLISH} "Files of yours were in the program's folder. They are now in:"
LangString Kept ${LANG_THAI} "พบไฟล์ของคุณในโฟลเดอร์ของโปรแกรม ตอนนี้ไฟล์เหล่านั้นอยู่ที่:"
LangString NotKept ${LANG_ENGLISH} "This file of yours could not be copied to Documents, so nothing was removed. Move it, then try again:"
LangString NotKept ${LANG_THAI} "คัดลอกไฟล์นี้ของคุณไปยัง Documents ไม่ได้ จึงยังไม่ได้ลบสิ่งใด โปรดย้ายไฟล์แล้วลองอีกครั้ง:"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=${LANG_ENGLISH} "ProductName" "SunQuote"
VIAddVersionKey /LANG=${LANG_ENGLISH} "FileDescription" "SunQuote installer"
VIAddVersionKey /LANG=${LANG_ENGLISH} "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=${LANG_ENGLISH} "LegalCopyright" "SunQuote"

Var KeptFolder
Var InstalledHigh ; the two halves of the time at which the uninstaller was written
Var InstalledLow

; The installer and the uninstaller each need their own copy of a function.
!macro KeepingFunctions UN
  Function ${UN}KeepUsersFiles
    StrCpy $InstalledHigh 0
    StrCpy $InstalledLow 0
    ${If} ${FileExists} "$INSTDIR\Uninstall.exe"
      GetFileTime "$INSTDIR\Uninstall.exe" $InstalledHigh $InstalledLow
    ${EndIf}
    StrCpy $KeptFolder "$DOCUMENTS\SunQuote kept files"
    StrCpy $0 1
    ${DoWhile} ${FileExists} "$KeptFolder"
      IntOp $0 $0 + 1
      StrCpy $KeptFolder "$DOCUMENTS\SunQuote kept files $0"
    ${Loop}
    StrCpy $0 ""
    Call ${UN}KeepFolder
  FunctionEnd

  ; $0 is a folder below _internal, and $2 a name in it.
  Function ${UN}KeepFolder
    Push $1
    Push $2
    FindFirst $1 $2 "$INSTDIR\_internal$0\*"
    ${DoWhile} $2 != ""
      ${If} $2 != "."
      ${AndIf} $2 != ".."
      ${AndIf} $2 != "__pycache__"
        ${If} ${FileExists} "$INSTDIR\_internal$0\$2\*.*"
          Push $0
          StrCpy $0 "$0\$2"
          Call ${UN}KeepFolder
          Pop $0
        ${Else}
          Call ${UN}KeepFileIfUsers
        ${EndIf}
      ${EndIf}
      FindNext $1 $2
    ${Loop}
    FindClose $1
    Pop $2
    Pop $1
  FunctionEnd

  ; The user's are those written since the installation, any project, and any addition to the blank files.
  Function ${UN}KeepFileIfUsers
    GetFileTime "$INSTDIR\_internal$0\$2" $3 $4
    IntCmpU $3 $InstalledHigh 0 older keep
    IntCmpU $4 $InstalledLow older older keep
    older:
      ${GetFileExt} "$2" $3
      StrCmp $3 "sunquote" keep
      StrCpy $3 "$0\" 11
      StrCmp $3 "\templates\" 0 done
      StrCmp "$0\$2" "\templates\load-intervals.csv" done
      StrCmp "$0\$2" "\templates\load-typical-days.csv" done
      StrCmp "$0\$2" "\templates\solar-month-by-hour.csv" done
      StrCmp "$0\$2" "\templates\proposal.xlsx" done
    keep:
      CreateDirectory "$KeptFolder$0"
      StrCpy $3 "$INSTDIR\_internal$0\$2"
      StrCpy $4 "$KeptFolder$0\$2"
      System::Call 'kernel32::CopyFileW(w r3, w r4, i 1) i .r3'
      ${If} $3 == 0
        MessageBox MB_OK|MB_ICONEXCLAMATION "$(NotKept)$\n$INSTDIR\_internal$0\$2" /SD IDOK
        Abort
      ${EndIf}
    done:
  FunctionEnd
!macroend
!insertmacro KeepingFunctions ""
!insertmacro KeepingFunctions "un."

; A running program cannot be deleted, which is how an open one is noticed before anything else is removed.
!macro RemoveProgram UN
  IfFileExists "$INSTDIR\SunQuote.exe" again
  IfFileExists "$INSTDIR\_internal\resources\tariffs\ft-and-vat.json" 0 removed ; a virus scanner may have taken the program
  again:
    Call ${UN}KeepUsersFiles
    ClearErrors
    Delete "$INSTDIR\SunQuote.exe"
    IfErrors 0 closed
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDRETRY again
    Abort
  closed:
    Delete "$INSTDIR\sunquote-cli.exe"
    RMDir /r "$INSTDIR\_internal"
    ${If} ${FileExists} "$KeptFolder"
      MessageBox MB_OK|MB_ICONINFORMATION "$(Kept)$\n$KeptFolder" /SD IDOK
    ${EndIf}
  removed:
!macroend

!macro RefreshFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram ""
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

  ; The simulator is compiled for this computer's processor. If that fails here, the window does it when it opens.
  DetailPrint "$(GettingReady)"
  nsExec::Exec /TIMEOUT=180000 '"$INSTDIR\sunquote-cli.exe" warm-up'
  Pop $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram "un."
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  RMDir /r "$LOCALAPPDATA\SunQuote\Cache\compiled"
  Delete "$SMPROGRAMS\SunQuote.lnk"
  DeleteRegKey HKCU "Software\Classes\.sunquote"
  DeleteRegKey HKCU "Software\Classes\SunQuote.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
