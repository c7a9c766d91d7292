var xt=Object.defineProperty;var ge=Object.getOwnPropertyDescriptor;var c=(r,t,e)=>()=>{if(e)throw e[0];try{return r&&(t=r(r=0)),t}catch(s){throw e=[s],s}};var ye=(r,t)=>{for(var e in t)xt(r,e,{get:t[e],enumerable:!0})};var M=(r,t,e,s)=>{for(var i=s>1?void 0:s?ge(t,e):t,n=r.length-1,o;n>=0;n--)(o=r[n])&&(i=(s?o(t,e,i):o(i))||i);return s&&i&&xt(t,e,i),i};var x,it=c(()=>{"use strict";x={card:["Tapgate class board","Tapgate 电子班牌"],about:["Who has come to the lesson, for a tablet by the door.","在教室门口的平板上显示考勤。"],entity:["Room (any of its sensors)","教室（任选其一个传感器）"],short_names:["Shorten names","隐藏部分姓名"],title:["Title, in place of the room's name","标题（代替教室名称）"],choose:["Choose a room in this card's settings.","请在此卡片的设置中选择教室。"],loading:["Connecting…","正在连接…"],next:["Next","下一节"],noLesson:["No lesson now","当前没有课程"],noPupils:["Nobody is in this lesson's group yet.","该课程的分组中还没有学生。"],nobody:["Nobody has checked in.","还没有人签到。"],present:["Present","出勤"],late:["Late","迟到"],expected:["Not here","未到"],absent:["Absent","缺勤"],excused:["Excused","请假"],visitor:["Visitor","访客"],in:["Checked in","已签到"],out:["Checked out","已签退"],unknown:["Ask at the office","请联系管理员"],hello:["Hello, {name}","{name}，你好"],goodbye:["Goodbye, {name}","{name}，再见"],unknownCard:["Unknown card","未知卡片"],stale:["Not up to date since {time}","自 {time} 起未更新"],readerDown:["The reader is not working. Tell your teacher.","读卡器故障，请告知老师。"],gap:["Reader off for {minutes} min","读卡器曾中断 {minutes} 分钟"]}});var K,V,rt,At,O,wt,U,St,nt,ot=c(()=>{K=globalThis,V=K.ShadowRoot&&(K.ShadyCSS===void 0||K.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,rt=Symbol(),At=new WeakMap,O=class{constructor(t,e,s){if(this._$cssResult$=!0,s!==rt)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=t,this.t=e}get styleSheet(){let t=this.o,e=this.t;if(V&&t===void 0){let s=e!==void 0&&e.length===1;s&&(t=At.get(e)),t===void 0&&((this.o=t=new CSSStyleSheet).replaceSync(this.cssText),s&&At.set(e,t))}return t}toString(){return this.cssText}},wt=r=>new O(typeof r=="string"?r:r+"",void 0,rt),U=(r,...t)=>{let e=r.length===1?r[0]:t.reduce((s,i,n)=>s+(o=>{if(o._$cssResult$===!0)return o.cssText;if(typeof o=="number")return o;throw Error("Value passed to 'css' function must be a 'css' function result: "+o+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(i)+r[n+1],r[0]);return new O(e,r,rt)},St=(r,t)=>{if(V)r.adoptedStyleSheets=t.map(e=>e instanceof CSSStyleSheet?e:e.styleSheet);else for(let e of t){let s=document.createElement("style"),i=K.litNonce;i!==void 0&&s.setAttribute("nonce",i),s.textContent=e.cssText,r.appendChild(s)}},nt=V?r=>r:r=>r instanceof CSSStyleSheet?(t=>{let e="";for(let s of t.cssRules)e+=s.cssText;return wt(e)})(r):r});var $e,ve,_e,be,xe,Ae,W,Et,we,Se,R,N,F,Ct,y,z=c(()=>{ot();ot();({is:$e,defineProperty:ve,getOwnPropertyDescriptor:_e,getOwnPropertyNames:be,getOwnPropertySymbols:xe,getPrototypeOf:Ae}=Object),W=globalThis,Et=W.trustedTypes,we=Et?Et.emptyScript:"",Se=W.reactiveElementPolyfillSupport,R=(r,t)=>r,N={toAttribute(r,t){switch(t){case Boolean:r=r?we:null;break;case Object:case Array:r=r==null?r:JSON.stringify(r)}return r},fromAttribute(r,t){let e=r;switch(t){case Boolean:e=r!==null;break;case Number:e=r===null?null:Number(r);break;case Object:case Array:try{e=JSON.parse(r)}catch{e=null}}return e}},F=(r,t)=>!$e(r,t),Ct={attribute:!0,type:String,converter:N,reflect:!1,useDefault:!1,hasChanged:F};Symbol.metadata??=Symbol("metadata"),W.litPropertyMetadata??=new WeakMap;y=class extends HTMLElement{static addInitializer(t){this._$Ei(),(this.l??=[]).push(t)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(t,e=Ct){if(e.state&&(e.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(t)&&((e=Object.create(e)).wrapped=!0),this.elementProperties.set(t,e),!e.noAccessor){let s=Symbol(),i=this.getPropertyDescriptor(t,s,e);i!==void 0&&ve(this.prototype,t,i)}}static getPropertyDescriptor(t,e,s){let{get:i,set:n}=_e(this.prototype,t)??{get(){return this[e]},set(o){this[e]=o}};return{get:i,set(o){let l=i?.call(this);n?.call(this,o),this.requestUpdate(t,l,s)},configurable:!0,enumerable:!0}}static getPropertyOptions(t){return this.elementProperties.get(t)??Ct}static _$Ei(){if(this.hasOwnProperty(R("elementProperties")))return;let t=Ae(this);t.finalize(),t.l!==void 0&&(this.l=[...t.l]),this.elementProperties=new Map(t.elementProperties)}static finalize(){if(this.hasOwnProperty(R("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(R("properties"))){let e=this.properties,s=[...be(e),...xe(e)];for(let i of s)this.createProperty(i,e[i])}let t=this[Symbol.metadata];if(t!==null){let e=litPropertyMetadata.get(t);if(e!==void 0)for(let[s,i]of e)this.elementProperties.set(s,i)}this._$Eh=new Map;for(let[e,s]of this.elementProperties){let i=this._$Eu(e,s);i!==void 0&&this._$Eh.set(i,e)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(t){let e=[];if(Array.isArray(t)){let s=new Set(t.flat(1/0).reverse());for(let i of s)e.unshift(nt(i))}else t!==void 0&&e.push(nt(t));return e}static _$Eu(t,e){let s=e.attribute;return s===!1?void 0:typeof s=="string"?s:typeof t=="string"?t.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(t=>this.enableUpdating=t),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(t=>t(this))}addController(t){(this._$EO??=new Set).add(t),this.renderRoot!==void 0&&this.isConnected&&t.hostConnected?.()}removeController(t){this._$EO?.delete(t)}_$E_(){let t=new Map,e=this.constructor.elementProperties;for(let s of e.keys())this.hasOwnProperty(s)&&(t.set(s,this[s]),delete this[s]);t.size>0&&(this._$Ep=t)}createRenderRoot(){let t=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return St(t,this.constructor.elementStyles),t}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(t=>t.hostConnected?.())}enableUpdating(t){}disconnectedCallback(){this._$EO?.forEach(t=>t.hostDisconnected?.())}attributeChangedCallback(t,e,s){this._$AK(t,s)}_$ET(t,e){let s=this.constructor.elementProperties.get(t),i=this.constructor._$Eu(t,s);if(i!==void 0&&s.reflect===!0){let n=(s.converter?.toAttribute!==void 0?s.converter:N).toAttribute(e,s.type);this._$Em=t,n==null?this.removeAttribute(i):this.setAttribute(i,n),this._$Em=null}}_$AK(t,e){let s=this.constructor,i=s._$Eh.get(t);if(i!==void 0&&this._$Em!==i){let n=s.getPropertyOptions(i),o=typeof n.converter=="function"?{fromAttribute:n.converter}:n.converter?.fromAttribute!==void 0?n.converter:N;this._$Em=i;let l=o.fromAttribute(e,n.type);this[i]=l??this._$Ej?.get(i)??l,this._$Em=null}}requestUpdate(t,e,s,i=!1,n){if(t!==void 0){let o=this.constructor;if(i===!1&&(n=this[t]),s??=o.getPropertyOptions(t),!((s.hasChanged??F)(n,e)||s.useDefault&&s.reflect&&n===this._$Ej?.get(t)&&!this.hasAttribute(o._$Eu(t,s))))return;this.C(t,e,s)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(t,e,{useDefault:s,reflect:i,wrapped:n},o){s&&!(this._$Ej??=new Map).has(t)&&(this._$Ej.set(t,o??e??this[t]),n!==!0||o!==void 0)||(this._$AL.has(t)||(this.hasUpdated||s||(e=void 0),this._$AL.set(t,e)),i===!0&&this._$Em!==t&&(this._$Eq??=new Set).add(t))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(e){Promise.reject(e)}let t=this.scheduleUpdate();return t!=null&&await t,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[i,n]of this._$Ep)this[i]=n;this._$Ep=void 0}let s=this.constructor.elementProperties;if(s.size>0)for(let[i,n]of s){let{wrapped:o}=n,l=this[i];o!==!0||this._$AL.has(i)||l===void 0||this.C(i,void 0,n,l)}}let t=!1,e=this._$AL;try{t=this.shouldUpdate(e),t?(this.willUpdate(e),this._$EO?.forEach(s=>s.hostUpdate?.()),this.update(e)):this._$EM()}catch(s){throw t=!1,this._$EM(),s}t&&this._$AE(e)}willUpdate(t){}_$AE(t){this._$EO?.forEach(e=>e.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(t)),this.updated(t)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(t){return!0}update(t){this._$Eq&&=this._$Eq.forEach(e=>this._$ET(e,this[e])),this._$EM()}updated(t){}firstUpdated(t){}};y.elementStyles=[],y.shadowRootOptions={mode:"open"},y[R("elementProperties")]=new Map,y[R("finalized")]=new Map,Se?.({ReactiveElement:y}),(W.reactiveElementVersions??=[]).push("2.1.2")});function Dt(r,t){if(!mt(r)||!r.hasOwnProperty("raw"))throw Error("invalid template strings array");return Tt!==void 0?Tt.createHTML(t):t}function E(r,t,e=r,s){if(t===f)return t;let i=s!==void 0?e._$Co?.[s]:e._$Cl,n=L(t)?void 0:t._$litDirective$;return i?.constructor!==n&&(i?._$AO?.(!1),n===void 0?i=void 0:(i=new n(r),i._$AT(r,e,s)),s!==void 0?(e._$Co??=[])[s]=i:e._$Cl=i),i!==void 0&&(t=E(r,i._$AS(r,t.values),i,s)),t}var ut,kt,G,Tt,Nt,_,zt,Ee,S,D,L,mt,Ce,at,H,Pt,Mt,A,Ot,Ut,Ht,ft,m,We,Fe,f,d,Rt,w,ke,j,lt,q,C,ct,ht,dt,pt,Te,Lt,k=c(()=>{ut=globalThis,kt=r=>r,G=ut.trustedTypes,Tt=G?G.createPolicy("lit-html",{createHTML:r=>r}):void 0,Nt="$lit$",_=`lit$${Math.random().toFixed(9).slice(2)}$`,zt="?"+_,Ee=`<${zt}>`,S=document,D=()=>S.createComment(""),L=r=>r===null||typeof r!="object"&&typeof r!="function",mt=Array.isArray,Ce=r=>mt(r)||typeof r?.[Symbol.iterator]=="function",at=`[ 	
\f\r]`,H=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,Pt=/-->/g,Mt=/>/g,A=RegExp(`>|${at}(?:([^\\s"'>=/]+)(${at}*=${at}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),Ot=/'/g,Ut=/"/g,Ht=/^(?:script|style|textarea|title)$/i,ft=r=>(t,...e)=>({_$litType$:r,strings:t,values:e}),m=ft(1),We=ft(2),Fe=ft(3),f=Symbol.for("lit-noChange"),d=Symbol.for("lit-nothing"),Rt=new WeakMap,w=S.createTreeWalker(S,129);ke=(r,t)=>{let e=r.length-1,s=[],i,n=t===2?"<svg>":t===3?"<math>":"",o=H;for(let l=0;l<e;l++){let a=r[l],p,u,h=-1,g=0;for(;g<a.length&&(o.lastIndex=g,u=o.exec(a),u!==null);)g=o.lastIndex,o===H?u[1]==="!--"?o=Pt:u[1]!==void 0?o=Mt:u[2]!==void 0?(Ht.test(u[2])&&(i=RegExp("</"+u[2],"g")),o=A):u[3]!==void 0&&(o=A):o===A?u[0]===">"?(o=i??H,h=-1):u[1]===void 0?h=-2:(h=o.lastIndex-u[2].length,p=u[1],o=u[3]===void 0?A:u[3]==='"'?Ut:Ot):o===Ut||o===Ot?o=A:o===Pt||o===Mt?o=H:(o=A,i=void 0);let v=o===A&&r[l+1].startsWith("/>")?" ":"";n+=o===H?a+Ee:h>=0?(s.push(p),a.slice(0,h)+Nt+a.slice(h)+_+v):a+_+(h===-2?l:v)}return[Dt(r,n+(r[e]||"<?>")+(t===2?"</svg>":t===3?"</math>":"")),s]},j=class r{constructor({strings:t,_$litType$:e},s){let i;this.parts=[];let n=0,o=0,l=t.length-1,a=this.parts,[p,u]=ke(t,e);if(this.el=r.createElement(p,s),w.currentNode=this.el.content,e===2||e===3){let h=this.el.content.firstChild;h.replaceWith(...h.childNodes)}for(;(i=w.nextNode())!==null&&a.length<l;){if(i.nodeType===1){if(i.hasAttributes())for(let h of i.getAttributeNames())if(h.endsWith(Nt)){let g=u[o++],v=i.getAttribute(h).split(_),B=/([.?@])?(.*)/.exec(g);a.push({type:1,index:n,name:B[2],strings:v,ctor:B[1]==="."?ct:B[1]==="?"?ht:B[1]==="@"?dt:C}),i.removeAttribute(h)}else h.startsWith(_)&&(a.push({type:6,index:n}),i.removeAttribute(h));if(Ht.test(i.tagName)){let h=i.textContent.split(_),g=h.length-1;if(g>0){i.textContent=G?G.emptyScript:"";for(let v=0;v<g;v++)i.append(h[v],D()),w.nextNode(),a.push({type:2,index:++n});i.append(h[g],D())}}}else if(i.nodeType===8)if(i.data===zt)a.push({type:2,index:n});else{let h=-1;for(;(h=i.data.indexOf(_,h+1))!==-1;)a.push({type:7,index:n}),h+=_.length-1}n++}}static createElement(t,e){let s=S.createElement("template");return s.innerHTML=t,s}};lt=class{constructor(t,e){this._$AV=[],this._$AN=void 0,this._$AD=t,this._$AM=e}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(t){let{el:{content:e},parts:s}=this._$AD,i=(t?.creationScope??S).importNode(e,!0);w.currentNode=i;let n=w.nextNode(),o=0,l=0,a=s[0];for(;a!==void 0;){if(o===a.index){let p;a.type===2?p=new q(n,n.nextSibling,this,t):a.type===1?p=new a.ctor(n,a.name,a.strings,this,t):a.type===6&&(p=new pt(n,this,t)),this._$AV.push(p),a=s[++l]}o!==a?.index&&(n=w.nextNode(),o++)}return w.currentNode=S,i}p(t){let e=0;for(let s of this._$AV)s!==void 0&&(s.strings!==void 0?(s._$AI(t,s,e),e+=s.strings.length-2):s._$AI(t[e])),e++}},q=class r{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(t,e,s,i){this.type=2,this._$AH=d,this._$AN=void 0,this._$AA=t,this._$AB=e,this._$AM=s,this.options=i,this._$Cv=i?.isConnected??!0}get parentNode(){let t=this._$AA.parentNode,e=this._$AM;return e!==void 0&&t?.nodeType===11&&(t=e.parentNode),t}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(t,e=this){t=E(this,t,e),L(t)?t===d||t==null||t===""?(this._$AH!==d&&this._$AR(),this._$AH=d):t!==this._$AH&&t!==f&&this._(t):t._$litType$!==void 0?this.$(t):t.nodeType!==void 0?this.T(t):Ce(t)?this.k(t):this._(t)}O(t){return this._$AA.parentNode.insertBefore(t,this._$AB)}T(t){this._$AH!==t&&(this._$AR(),this._$AH=this.O(t))}_(t){this._$AH!==d&&L(this._$AH)?this._$AA.nextSibling.data=t:this.T(S.createTextNode(t)),this._$AH=t}$(t){let{values:e,_$litType$:s}=t,i=typeof s=="number"?this._$AC(t):(s.el===void 0&&(s.el=j.createElement(Dt(s.h,s.h[0]),this.options)),s);if(this._$AH?._$AD===i)this._$AH.p(e);else{let n=new lt(i,this),o=n.u(this.options);n.p(e),this.T(o),this._$AH=n}}_$AC(t){let e=Rt.get(t.strings);return e===void 0&&Rt.set(t.strings,e=new j(t)),e}k(t){mt(this._$AH)||(this._$AH=[],this._$AR());let e=this._$AH,s,i=0;for(let n of t)i===e.length?e.push(s=new r(this.O(D()),this.O(D()),this,this.options)):s=e[i],s._$AI(n),i++;i<e.length&&(this._$AR(s&&s._$AB.nextSibling,i),e.length=i)}_$AR(t=this._$AA.nextSibling,e){for(this._$AP?.(!1,!0,e);t!==this._$AB;){let s=kt(t).nextSibling;kt(t).remove(),t=s}}setConnected(t){this._$AM===void 0&&(this._$Cv=t,this._$AP?.(t))}},C=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(t,e,s,i,n){this.type=1,this._$AH=d,this._$AN=void 0,this.element=t,this.name=e,this._$AM=i,this.options=n,s.length>2||s[0]!==""||s[1]!==""?(this._$AH=Array(s.length-1).fill(new String),this.strings=s):this._$AH=d}_$AI(t,e=this,s,i){let n=this.strings,o=!1;if(n===void 0)t=E(this,t,e,0),o=!L(t)||t!==this._$AH&&t!==f,o&&(this._$AH=t);else{let l=t,a,p;for(t=n[0],a=0;a<n.length-1;a++)p=E(this,l[s+a],e,a),p===f&&(p=this._$AH[a]),o||=!L(p)||p!==this._$AH[a],p===d?t=d:t!==d&&(t+=(p??"")+n[a+1]),this._$AH[a]=p}o&&!i&&this.j(t)}j(t){t===d?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,t??"")}},ct=class extends C{constructor(){super(...arguments),this.type=3}j(t){this.element[this.name]=t===d?void 0:t}},ht=class extends C{constructor(){super(...arguments),this.type=4}j(t){this.element.toggleAttribute(this.name,!!t&&t!==d)}},dt=class extends C{constructor(t,e,s,i,n){super(t,e,s,i,n),this.type=5}_$AI(t,e=this){if((t=E(this,t,e,0)??d)===f)return;let s=this._$AH,i=t===d&&s!==d||t.capture!==s.capture||t.once!==s.once||t.passive!==s.passive,n=t!==d&&(s===d||i);i&&this.element.removeEventListener(this.name,this,s),n&&this.element.addEventListener(this.name,this,t),this._$AH=t}handleEvent(t){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,t):this._$AH.handleEvent(t)}},pt=class{constructor(t,e,s){this.element=t,this.type=6,this._$AN=void 0,this._$AM=e,this.options=s}get _$AU(){return this._$AM._$AU}_$AI(t){E(this,t)}},Te=ut.litHtmlPolyfillSupport;Te?.(j,q),(ut.litHtmlVersions??=[]).push("3.3.3");Lt=(r,t,e)=>{let s=e?.renderBefore??t,i=s._$litPart$;if(i===void 0){let n=e?.renderBefore??null;s._$litPart$=i=new q(t.insertBefore(D(),n),n,void 0,e??{})}return i._$AI(r),i}});var gt,b,Pe,jt=c(()=>{z();z();k();k();gt=globalThis,b=class extends y{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let t=super.createRenderRoot();return this.renderOptions.renderBefore??=t.firstChild,t}update(t){let e=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(t),this._$Do=Lt(e,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return f}};b._$litElement$=!0,b.finalized=!0,gt.litElementHydrateSupport?.({LitElement:b});Pe=gt.litElementPolyfillSupport;Pe?.({LitElement:b});(gt.litElementVersions??=[]).push("4.2.2")});var qt=c(()=>{});var X=c(()=>{z();k();jt();qt()});var It,Bt=c(()=>{It=r=>(t,e)=>{e!==void 0?e.addInitializer(()=>{customElements.define(r,t)}):customElements.define(r,t)}});function I(r){return(t,e)=>typeof e=="object"?Oe(r,t,e):((s,i,n)=>{let o=i.hasOwnProperty(n);return i.constructor.createProperty(n,s),o?Object.getOwnPropertyDescriptor(i,n):void 0})(r,t,e)}var Me,Oe,yt=c(()=>{z();Me={attribute:!0,type:String,converter:N,reflect:!1,hasChanged:F},Oe=(r=Me,t,e)=>{let{kind:s,metadata:i}=e,n=globalThis.litPropertyMetadata.get(i);if(n===void 0&&globalThis.litPropertyMetadata.set(i,n=new Map),s==="setter"&&((r=Object.create(r)).wrapped=!0),n.set(e.name,r),s==="accessor"){let{name:o}=e;return{set(l){let a=t.get.call(this);t.set.call(this,l),this.requestUpdate(o,a,r,!0,l)},init(l){return l!==void 0&&this.C(o,void 0,r,l),l}}}if(s==="setter"){let{name:o}=e;return function(l){let a=this[o];t.call(this,l),this.requestUpdate(o,a,r,!0,l)}}throw Error("Unsupported decorator location: "+s)}});function Kt(r){return I({...r,state:!0,attribute:!1})}var Vt=c(()=>{yt();});var Wt=c(()=>{});var T=c(()=>{});var Ft=c(()=>{T();});var Gt=c(()=>{T();});var Xt=c(()=>{T();});var Yt=c(()=>{T();});var Zt=c(()=>{T();});var Jt=c(()=>{Bt();yt();Vt();Wt();Ft();Gt();Xt();Yt();Zt()});var Z,J,P,$t=c(()=>{Z={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},J=r=>(...t)=>({_$litDirective$:r,values:t}),P=class{constructor(t){}get _$AU(){return this._$AM._$AU}_$AT(t,e,s){this._$Ct=t,this._$AM=e,this._$Ci=s}_$AS(t,e){return this.update(t,e)}update(t,e){return this.render(...e)}}});var vt,Qt=c(()=>{k();$t();vt=J(class extends P{constructor(r){if(super(r),r.type!==Z.ATTRIBUTE||r.name!=="class"||r.strings?.length>2)throw Error("`classMap()` can only be used in the `class` attribute and must be the only part in the attribute.")}render(r){return" "+Object.keys(r).filter(t=>r[t]).join(" ")+" "}update(r,[t]){if(this.st===void 0){this.st=new Set,r.strings!==void 0&&(this.nt=new Set(r.strings.join(" ").split(/\s/).filter(s=>s!=="")));for(let s in t)t[s]&&!this.nt?.has(s)&&this.st.add(s);return this.render(t)}let e=r.element.classList;for(let s of this.st)s in t||(e.remove(s),this.st.delete(s));for(let s in t){let i=!!t[s];i===this.st.has(s)||this.nt?.has(s)||(i?(e.add(s),this.st.add(s)):(e.remove(s),this.st.delete(s)))}return f}})});var te=c(()=>{Qt()});var ee,Ue,se,ie=c(()=>{k();$t();ee="important",Ue=" !"+ee,se=J(class extends P{constructor(r){if(super(r),r.type!==Z.ATTRIBUTE||r.name!=="style"||r.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(r){return Object.keys(r).reduce((t,e)=>{let s=r[e];return s==null?t:t+`${e=e.includes("-")?e:e.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${s};`},"")}update(r,[t]){let{style:e}=r.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(t)),this.render(t);for(let s of this.ft)t[s]==null&&(this.ft.delete(s),s.includes("-")?e.removeProperty(s):e[s]=null);for(let s in t){let i=t[s];if(i!=null){this.ft.add(s);let n=typeof i=="string"&&i.endsWith(Ue);s.includes("-")||n?e.setProperty(s,n?i.slice(0,-11):i,n?ee:""):e[s]=i}}return f}})});var re=c(()=>{ie()});function ne(r,t){return r?.language===t.language&&r.connected===t.connected&&r.locale===t.locale&&r.themes.darkMode===t.themes.darkMode}function oe(r){return r?.message??String(r)}var _t=c(()=>{"use strict"});function tt(r,t){let e=t==="zh-Hans"?1:0;return(s,i={})=>(r[s]?.[e]??s).replace(/{(\w+)}/g,(n,o)=>String(i[o]??""))}var Q,ae=c(()=>{"use strict";Q=class{constructor(t,e){this.hass=t;this.formats=new Map;this.zone=e??t.config.time_zone}time(t,e=!1){let s={12:"h12",24:"h23"}[this.hass.locale.time_format],i=e?"2-digit":void 0;return this.format(t,{hour:"numeric",minute:"2-digit",second:i,hourCycle:s})}longDay(t){return this.format(t,{weekday:"long",day:"numeric",month:"long"})}date(t){return this.stamp(t).slice(0,10)}stamp(t){return this.format(t,{dateStyle:"short",timeStyle:"medium"},"sv-SE")}shortDay(t){let e={weekday:"short",day:"numeric",month:"short",timeZone:"UTC"};return this.format(t,e)}format(t,e,s=this.hass.language){let i=JSON.stringify(e),n=this.formats.get(i)??new Intl.DateTimeFormat(s,{timeZone:this.zone,...e});return this.formats.set(i,n),n.format(new Date(t))}}});function et(r){return m`<ha-icon icon=${Re[r]??"mdi:help"} aria-hidden="true"></ha-icon>`}var Re,le,ce=c(()=>{"use strict";X();Re={present:"mdi:check-bold",in:"mdi:check-bold",late:"mdi:clock-outline",absent:"mdi:close-thick",expected:"mdi:minus",excused:"mdi:note-text-outline",visitor:"mdi:account-arrow-right",out:"mdi:logout",unknown:"mdi:help"};le=U`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`});var bt,Ne,ze,st,he=c(()=>{"use strict";_t();bt=25e3,Ne=5e3,ze=4e3,st=class{constructor(t,e){this.host=t;this.request=e;this.isOffline=!1;this.boardAt=0;this.heardAt=-1/0;this.greetedAt=0;t.addController(this)}get isStale(){let t=performance.now()-this.boardAt>bt;return this.isOffline||t||!this.host.hass?.connected}get now(){return this.board?Date.parse(this.board.time)+performance.now()-this.boardAt:Date.now()}hostConnected(){this.timer=window.setInterval(()=>this.tick(),1e3),this.restart()}hostDisconnected(){window.clearInterval(this.timer),this.timer=void 0,this.leave()}restart(){this.leave();let{hass:t}=this.host,e=this.request();t?.connected&&e&&this.timer&&(this.heardAt=performance.now(),this.subscription=t.connection.subscribeMessage(s=>this.take(s),e,{resubscribe:!1}).catch(s=>{this.problem=oe(s),this.heardAt=performance.now()-bt+Ne}))}leave(){this.host.hass?.connected&&this.subscription?.then(t=>t?.()).catch(()=>{}),this.subscription=void 0,this.heardAt=-1/0}take({board:t,greeting:e}){this.heardAt=performance.now(),e?[this.greeting,this.greetedAt]=[e,this.heardAt]:this.isOffline=!t,t&&([this.board,this.boardAt,this.problem]=[t,this.heardAt,void 0]),this.host.requestUpdate()}tick(){this.host.hass?.connected?performance.now()-this.heardAt>bt&&this.restart():this.leave(),performance.now()-this.greetedAt>ze&&(this.greeting=void 0),this.host.requestUpdate()}}});var de,pe=c(()=>{"use strict";X();de=U`
  :host { display: block; container-type: inline-size; }
  ha-card {
    --u: 1cqw;
    box-sizing: border-box; position: relative; overflow: hidden;
    display: flex; flex-direction: column; gap: var(--u);
    height: 58cqw; padding: calc(1.4 * var(--u)) calc(1.6 * var(--u));
    color: var(--primary-text-color); line-height: 1.1;
  }
  ha-card.fills {
    --u: min(1cqw, 1.7dvh);
    height: calc(100dvh - var(--header-height, 56px)); border: none; border-radius: 0;
  }
  ha-icon { --mdc-icon-size: 1em; display: flex; flex: none; }
  h1, p, ul { margin: 0; padding: 0; }

  header { display: flex; gap: calc(2 * var(--u)); justify-content: space-between; }
  .what { min-width: 0; }
  .what > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .room, .day { font-size: calc(2.2 * var(--u)); line-height: 1.25; color: var(--secondary-text-color); }
  .room { font-weight: 500; }
  h1 { font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  h1 small { margin-inline-start: .4em; font-size: .5em; font-weight: 400; }
  .when { flex: none; text-align: end; }
  time { display: block; font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  time, .counts b { font-variant-numeric: tabular-nums; }

  .tiles {
    flex: 1; min-height: 0; list-style: none; container-type: size;
    display: grid; gap: calc(.6 * var(--u));
    grid-template: repeat(var(--rows), minmax(0, 1fr)) / repeat(var(--columns), minmax(0, 1fr));
  }
  .tiles li {
    box-sizing: border-box; display: flex; align-items: center; gap: .25em; overflow: hidden;
    padding: 0 .35em; border: 2px solid transparent; border-radius: calc(.9 * var(--u));
    background: var(--mark); color: var(--on-mark); font-weight: 600;
    font-size: min(13cqw / var(--columns), 35cqh / var(--rows), 4 * var(--u));
    transition: background .3s, color .3s;
  }
  .tiles li.expected { border: 2px dashed var(--secondary-text-color); font-weight: 400; }
  .tiles span {
    display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
    overflow: hidden; overflow-wrap: anywhere; line-height: 1.08; padding-bottom: .08em;
  }
  .tiles .long { font-size: .8em; }
  .stale .tiles, .stale .counts { opacity: .4; filter: grayscale(1); }
  .rest {
    flex: 1; display: grid; place-content: center; gap: var(--u); text-align: center;
    font-size: calc(3 * var(--u)); color: var(--secondary-text-color);
  }
  .rest b { font-size: 2.2em; color: var(--primary-text-color); }

  footer {
    display: flex; align-items: center; justify-content: space-between; gap: calc(2 * var(--u));
    font-size: calc(2 * var(--u)); white-space: nowrap;
  }
  .counts { display: flex; gap: calc(1.8 * var(--u)); list-style: none; }
  .counts li { display: flex; align-items: center; gap: .3em; }
  .counts b { font-size: 1.7em; }
  .counts ha-icon { padding: .2em; border-radius: .3em; background: var(--mark); color: var(--on-mark); }
  .counts .expected ha-icon { outline: 2px dashed var(--secondary-text-color); outline-offset: -2px; }
  .next { min-width: 0; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }

  .warning {
    display: flex; align-items: center; justify-content: center; gap: .4em; padding: .3em;
    border-radius: calc(.9 * var(--u)); background: #c62f2f; color: #fff;
    font-size: calc(2.6 * var(--u)); font-weight: 700;
  }
  .greeting {
    position: absolute; inset: 0 0 auto; box-sizing: border-box; height: calc(10.8 * var(--u));
    display: flex; align-items: center; gap: .3em; padding: 0 .4em; white-space: nowrap;
    background: var(--mark); color: var(--on-mark); font-size: calc(6 * var(--u)); font-weight: 700;
    animation: arrive .2s ease-out;
  }
  .greeting span { flex: 1; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }
  .greeting small { font-size: .55em; font-weight: 500; }
  @keyframes arrive { from { transform: translateY(-100%); } }
  @media (prefers-reduced-motion) { .greeting { animation: none; } }

  @container (max-width: 640px) {
    ha-card, ha-card.fills { --u: 7px; height: auto; }
    h1, time { font-size: 28px; }
    h1 small { display: block; margin: 0; font-size: 15px; }
    .tiles { flex: none; container-type: normal; grid-template: none / 1fr 1fr; gap: 6px; }
    .tiles li { height: 48px; font-size: 17px; }
    .rest { flex: none; padding: 48px 0; }
    footer { order: 1; flex-wrap: wrap; }
    .counts { flex-wrap: wrap; }
    .tiles, .rest { order: 2; }
    .greeting { height: 104px; flex-wrap: wrap; align-content: center; font-size: 26px; }
    .greeting small { flex-basis: 100%; }
  }
`});var me={};ye(me,{TapgateBoard:()=>$});var ue,He,De,Le,$,fe=c(()=>{"use strict";X();Jt();te();re();_t();ae();ce();he();pe();it();ue=["present","late","expected"],He=[...ue,"absent","excused","visitor","in"],De=10,Le=19,$=class extends b{constructor(){super(...arguments);this.config={};this.t=tt(x,"en");this.feed=new st(this,()=>{let{entity:e,short_names:s=!1}=this.config;return e?{type:"tapgate/board",entity_id:e,short_names:s}:void 0})}static getConfigForm(){let e=tt(x,document.documentElement.lang);return{schema:[{name:"entity",required:!0,selector:{entity:{filter:{integration:"tapgate",domain:["sensor","calendar"]}}}},{name:"title",selector:{text:{}}},{name:"short_names",selector:{boolean:{}}}],computeLabel:({name:i})=>e(i)}}static getStubConfig(e){return{entity:Object.values(e.entities).filter(i=>i.platform==="tapgate").find(i=>i.translation_key==="inside")?.entity_id??""}}setConfig(e){this.config=e,this.feed.board=void 0,this.feed.restart()}getCardSize(){return 12}getGridOptions(){return{columns:"full"}}shouldUpdate(e){return this.hass?(e.has("hass")&&!ne(e.get("hass"),this.hass)&&([this.t,this.clock]=[tt(x,this.hass.language),void 0],e.get("hass")?.connected!==this.hass.connected&&this.feed.restart()),!0):!1}render(){let{board:e,greeting:s,isStale:i,problem:n}=this.feed,o=vt({fills:this.layout==="panel",stale:i});if(!(e&&this.hass)){let a=this.t(this.config.entity?"loading":"choose");return m`<ha-card class=${o}><p class="rest">${n??a}</p></ha-card>`}this.clock?.zone!==e.time_zone&&(this.clock={zone:e.time_zone,clock:new Q(this.hass,e.time_zone)});let{clock:l}=this.clock;return m`<ha-card class=${o}>
      ${this.header(e,l)} ${this.warning(e,l)} ${this.tiles(e,l)}
      ${this.footer(e,l)}
      <div role="status">${s?this.greeting(s):d}</div>
    </ha-card>`}header(e,s){let{lesson:i}=e,n=this.config.title||e.room,o=i&&`${s.time(i.starts)} – ${s.time(i.ends)}`;return m`<header>
      <div class="what">
        <p class="room">${i?`${n} · ${i.group}`:e.has_lessons?this.t("noLesson"):" "}</p>
        <h1>${i?m`${i.name}<small>${o}</small>`:n}</h1>
      </div>
      <div class="when">
        <p class="day">${s.longDay(this.feed.now)}</p>
        <time>${s.time(this.feed.now)}</time>
      </div>
    </header>`}warning(e,s){if(e.available&&!this.feed.isStale)return d;let i=this.feed.isStale?this.t("stale",{time:s.time(e.time)}):this.t("readerDown");return m`<p class="warning" role="alert"><ha-icon icon="mdi:alert"></ha-icon>${i}</p>`}tiles(e,s){let{tiles:i,lesson:n,next:o}=e;if(e.has_lessons&&!n&&o){let u=`${o.group} · ${this.start(o,s)}`;return m`<p class="rest">${this.t("next")}<b>${o.name}</b>${u}</p>`}if(!i.length){let u=n?"noPupils":e.has_lessons?"noLesson":"nobody";return m`<p class="rest">${this.t(u)}</p>`}let l=Math.max(3,Math.ceil(Math.sqrt(i.length*.7))),a=Math.max(3,Math.ceil(i.length/l)),p=se({"--columns":l,"--rows":a});return m`<ul class="tiles" style=${p}>${i.map(u=>this.tile(u))}</ul>`}tile({name:e,status:s}){let i=e??"",n=i.length>Le||i.split(/[ -]/).some(o=>o.length>De);return m`<li class=${s} aria-label="${i}: ${this.t(s)}">
      ${et(s)}<span class=${vt({long:n})}>${i}</span>
    </li>`}footer(e,s){if(e.has_lessons&&!e.lesson)return d;let i=a=>e.tiles.filter(p=>p.status===a).length,n=e.has_lessons?ue:["in"],o=Math.round(e.unavailable_seconds/60),{next:l}=e;return m`<footer>
      <ul class="counts">
        ${He.filter(a=>i(a)||n.includes(a)).map(a=>m`<li class=${a}>
            ${et(a)}<b>${i(a)}</b>${this.t(a)}
          </li>`)}
      </ul>
      <p class="next">
        ${o?m`${this.t("gap",{minutes:o})}<br>`:d}
        ${l?m`${this.t("next")}: <b>${l.name}</b> ${this.start(l,s)}`:d}
      </p>
    </footer>`}start({starts:e},s){return`${s.date(e)===s.date(this.feed.now)?"":`${s.shortDay(s.date(e))}, `}${s.time(e)}`}greeting({name:e,status:s}){let i=e?this.t(s==="out"?"goodbye":"hello",{name:e}):this.t("unknownCard");return m`<div class="greeting ${s}">
      ${et(s)}<span>${i}</span><small>${this.t(s)}</small>
    </div>`}};$.styles=[le,de],M([I({attribute:!1})],$.prototype,"hass",2),M([I()],$.prototype,"layout",2),M([Kt()],$.prototype,"config",2),$=M([It("tapgate-board")],$)});it();customElements.whenDefined("home-assistant").then(async()=>{await Promise.resolve().then(()=>(fe(),me));let r=document.documentElement.lang==="zh-Hans"?1:0,t=window;t.customCards??=[],t.customCards.push({type:"tapgate-board",name:x.card[r],description:x.about[r],preview:!1})});
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/class-map.js:
lit-html/directives/style-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
